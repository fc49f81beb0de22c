post:
  operationId: addVoiceAgentMessagesLLMF
  summary: Store a voice turn
  description: >-
    Stores model messages as a new turn. With `is_new`, the conversation is made first, under the given id.
  tags: [VoiceAgent]
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/AddMessagesLLMFRequest.yaml
  responses:
    "200":
      description: The ids of what was stored.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/AddMessagesLLMFResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
