get:
  operationId: getChatConversationHistory
  summary: Read a conversation's messages
  description: >-
    Gives one page of the messages that people see. `type` picks the way of paging, and a cursor that is missing or
    belongs to another mode is an error.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/ConversationIDPath.yaml
    - $ref: ../components/parameters/HistoryType.yaml
    - $ref: ../components/parameters/Limit.yaml
    - $ref: ../components/parameters/Offset.yaml
    - $ref: ../components/parameters/BeforeSequence.yaml
    - $ref: ../components/parameters/AfterSequence.yaml
  responses:
    "200":
      description: A page of messages.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/ConversationHistoryResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
