type: object
description: One page of messages.
required: [messages, limit]
properties:
  messages:
    type: array
    items:
      $ref: ./Message.yaml
  limit:
    type: integer
    description: The page size that was applied.
  offset:
    type: integer
    description: How many messages were skipped, in a mode that pages by offset.
    nullable: true
  total_count:
    type: integer
    description: The number of messages in the conversation, in a mode that counts them.
    format: int64
    nullable: true
  has_more:
    type: boolean
    description: Whether more messages lie in the direction of reading, in a mode that tells.
    nullable: true
