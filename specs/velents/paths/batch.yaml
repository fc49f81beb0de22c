post:
  operationId: createBatch
  summary: Start many outbound conversations
  description: >-
    Queues one WhatsApp or voice conversation for each row. The answer has no body: progress is reported to
    `webhook.link`. Sending the same batch twice reaches everybody twice.
  tags: [Outbound Actions]
  security:
    - agentBearerAuth: []
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/BatchRequest.yaml
  responses:
    "202":
      description: The conversations are queued.
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "422":
      $ref: ../components/responses/Unprocessable.yaml
