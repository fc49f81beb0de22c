get:
  operationId: listConversationActors
  tags: [Conversations]
  summary: List who has written
  description: Lists the authors of the conversation's messages, each once however much they wrote.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  responses:
    "200":
      description: The authors.
      content:
        application/json:
          schema:
            type: array
            items:
              $ref: ../components/schemas/actors.yaml#/ConversationActorRecord
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
