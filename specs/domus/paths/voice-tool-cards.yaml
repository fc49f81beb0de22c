post:
  operationId: buildVoiceAgentToolCards
  summary: Make cards from tool activity
  description: Turns tool calls and their results into content blocks that a client can draw.
  tags: [VoiceAgent]
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/BuildToolCardsRequest.yaml
  responses:
    "200":
      description: The cards.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/BuildToolCardsResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
