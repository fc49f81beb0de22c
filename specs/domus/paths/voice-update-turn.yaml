post:
  operationId: updateVoiceAgentTurnMessagesLLMF
  summary: Add a message to a voice turn
  description: Puts one assistant or tool message at the end of a turn. A user's message is refused.
  tags: [VoiceAgent]
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/UpdateTurnMessagesLLMFRequest.yaml
  responses:
    "200":
      description: The turn that took the message.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/UpdateTurnMessagesLLMFResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
