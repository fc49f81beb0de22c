type: object
description: Where to report the progress of each conversation. Every delivery is a `WebhookEvent`.
properties:
  link:
    type: string
    description: The address to which events are posted.
    format: uri
    example: https://shop.example.com/hooks/velents
  body:
    type: object
    description: Keys of your own, added to the top level of every event.
    additionalProperties: true
    example:
      campaign: spring
  headers:
    type: object
    description: >-
      Headers that accompany every event. Events are not signed, so put a secret here and check it on arrival.
    additionalProperties:
      type: string
    example:
      X-Hook-Secret: change-me
