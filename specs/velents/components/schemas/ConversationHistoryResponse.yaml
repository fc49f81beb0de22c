type: object
description: Every message of a conversation, oldest first.
properties:
  data:
    type: array
    items:
      $ref: ./HistoryMessage.yaml
