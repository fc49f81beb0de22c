type: object
description: The message as it was stored.
properties:
  data:
    type: object
    properties:
      id:
        type: string
        example: msg_9C3H6R
      conversation_id:
        type: string
        example: cnv_4T8W1D
      body:
        type: string
        description: The text that was sent.
        example: Is there any news?
      created_at:
        type: string
        format: date-time
        example: 2026-03-09T08:30:00Z
