description: >-
  What is posted to `webhook.link`. `event.type` tells the four kinds apart, and the keys of the caller's
  `webhook.body` stand beside the event's own.
anyOf:
  - $ref: ./WebhookStarted.yaml
  - $ref: ./WebhookMessage.yaml
  - $ref: ./WebhookUpdate.yaml
  - $ref: ./WebhookEnded.yaml
