post:
  operationId: dispatch
  summary: Start one outbound conversation
  description: >-
    Contacts one person at once, by WhatsApp or voice. The answer has no body: progress is reported to `webhook.link`.
    Sending the same request twice reaches the person twice.
  tags: [Outbound Actions]
  security:
    - agentBearerAuth: []
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/DispatchRequest.yaml
  responses:
    "202":
      description: The conversation is queued.
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "422":
      $ref: ../components/responses/Unprocessable.yaml
