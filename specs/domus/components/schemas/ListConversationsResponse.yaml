type: object
description: One page of conversations.
required: [conversations, limit, offset, total_count]
properties:
  conversations:
    type: array
    items:
      $ref: ./Conversation.yaml
  limit:
    type: integer
    description: The page size that was applied.
  offset:
    type: integer
    description: How many conversations come before this page.
  total_count:
    type: integer
    description: The number of conversations on all pages together.
    format: int64
