get:
  operationId: getConversation
  tags: [Conversations]
  summary: Read a conversation
  description: Reads a conversation's own fields. Its messages, actors and tags each have an operation of their own.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  responses:
    "200":
      description: The conversation.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/ConversationRecord
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound

patch:
  operationId: updateConversation
  tags: [Conversations]
  summary: Close or reopen a conversation
  description: Sets `status`, in either direction. The name, messages and tags stay as they are.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/UpdateConversationRequest
        example:
          status: closed
  responses:
    "200":
      description: The conversation after the change.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/ConversationRecord
    "400":
      $ref: ../components/responses/conversations.yaml#/BadRequest
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound

delete:
  operationId: deleteConversation
  tags: [Conversations]
  summary: Delete a conversation for good
  description: Afterwards the conversation is in no list, and every operation on its id answers 404.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  responses:
    "204":
      description: The conversation is gone.
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
