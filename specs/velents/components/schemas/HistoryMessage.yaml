type: object
description: One message of a ticket's conversation.
properties:
  id:
    type: string
    example: msg_9C3H6R
  author:
    type: object
    description: Who wrote the message.
    properties:
      type:
        type: string
        description: The side that wrote it.
        enum: [customer, agent]
      name:
        type: string
        example: Harbour Books
  body:
    type: string
    description: The text.
    example: It was due on Monday.
  created_at:
    type: string
    format: date-time
    example: 2026-03-09T08:30:00Z
