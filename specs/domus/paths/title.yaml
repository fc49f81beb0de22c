post:
  operationId: generateChatConversationTitle
  summary: Get a conversation's title
  description: Answers once the title and its emoji have been made.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/ConversationIDPath.yaml
  responses:
    "200":
      description: The title.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/GenerateTitleResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
