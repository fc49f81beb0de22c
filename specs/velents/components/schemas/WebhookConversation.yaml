type: object
description: The conversation that an event is about, with the `phone` and `values` that started it.
required: [id, phone, values]
properties:
  id:
    type: integer
    description: The same in all events of one conversation.
    example: 311
  phone:
    type: string
    description: The number that was reached.
    example: "+12025550143"
  values:
    $ref: ./WebhookValues.yaml
  created_at:
    type: string
    description: >-
      When the conversation began, as `YYYY-MM-DD hh:mm:ss` with no zone. Expect it in `onStarted` only.
    example: 2026-03-09 08:30:00
