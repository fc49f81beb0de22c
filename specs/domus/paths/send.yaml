post:
  operationId: sendChatMessage
  summary: Send a message
  description: >-
    Begins a turn with the user's text, images, files or forms, in a new conversation unless the body names one.
    Blocking mode returns the assistant's answer. Stream mode returns without it, and the answer appears in the
    history.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/XTimezoneHeader.yaml
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/SendMessageRequest.yaml
  responses:
    "200":
      description: The turn has begun, and in blocking mode it has finished.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/SendMessageResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
