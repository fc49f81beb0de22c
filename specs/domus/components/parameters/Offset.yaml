name: offset
in: query
description: How many items to skip. In a history, it goes with the mode `history`.
required: false
schema:
  type: integer
  minimum: 0
  default: 0
