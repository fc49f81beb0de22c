post:
  operationId: receiveWebhookEvent
  summary: Receive the progress of an outbound conversation
  description: Posted to the `webhook.link` of a dispatch or a batch, with its `webhook.headers`.
  tags: [Outbound Actions]
  security: []
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/WebhookEvent.yaml
  responses:
    2XX:
      description: The receiver has taken the event.
    4XX:
      description: The receiver has refused the event.
