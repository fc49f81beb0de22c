get:
  operationId: getOrCreateVoiceConversationID
  summary: Pick a conversation for a voice session
  description: >-
    Gives the id of a conversation that was used a short while ago. If there is none, it gives a fresh UUID and sets
    `is_new`.
  tags: [VoiceAgent]
  responses:
    "200":
      description: The id to use.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/GetOrCreateConversationIDResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
