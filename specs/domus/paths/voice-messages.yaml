get:
  operationId: getVoiceAgentMessages
  summary: Read the last rounds for a model
  description: Gives the model messages of the conversation's last `limit` rounds.
  tags: [VoiceAgent]
  parameters:
    - $ref: ../components/parameters/VoiceConversationIDQuery.yaml
    - $ref: ../components/parameters/VoiceRoundsLimit.yaml
  responses:
    "200":
      description: The messages.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/GetMessagesResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
