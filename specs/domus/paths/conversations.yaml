get:
  operationId: listChatConversations
  summary: List conversations
  description: Gives one page of the user's active conversations in the family.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/Limit.yaml
    - $ref: ../components/parameters/Offset.yaml
  responses:
    "200":
      description: A page of conversations.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/ListConversationsResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
