get:
  operationId: getConversation
  tags: [Conversations]
  summary: Read the transcript
  description: >-
    Reads a conversation with its messages, oldest first: those of the user, the assistant and operators, or with
    `include=all` every entry. It works on an ended conversation too.
  parameters:
    - $ref: ../components/parameters.yaml#/conversationId
    - $ref: ../components/parameters.yaml#/include
  responses:
    "200":
      description: The conversation and its transcript.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/Conversation
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "403":
      $ref: ../components/responses.yaml#/Forbidden
    "404":
      $ref: ../components/responses.yaml#/NotFound
