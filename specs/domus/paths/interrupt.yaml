post:
  operationId: interruptChatTurn
  summary: Stop a turn
  description: Stops the assistant in the active turn that the body names.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/TurnIDPath.yaml
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/InterruptTurnRequest.yaml
  responses:
    "200":
      description: The turn is stopped.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    type: object
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
