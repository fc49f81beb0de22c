post:
  operationId: endConversation
  tags: [Conversations]
  summary: Close a conversation for good
  description: Afterwards turns, manual messages and metadata changes answer 409. The transcript can still be read.
  parameters:
    - $ref: ../components/parameters.yaml#/conversationId
  responses:
    "200":
      description: The conversation is over.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/EndedConversation
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "403":
      $ref: ../components/responses.yaml#/Forbidden
    "404":
      $ref: ../components/responses.yaml#/NotFound
