post:
  operationId: buildVoiceAgentContext
  summary: Gather an agent's context
  description: Describes the given family and user for an agent that is about to answer.
  tags: [VoiceAgent]
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/BuildAgentContextRequest.yaml
  responses:
    "200":
      description: The context.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/BuildAgentContextResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
