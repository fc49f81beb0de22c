name: limit
in: query
description: The most items to return.
required: false
schema:
  type: integer
  minimum: 1
  maximum: 100
  default: 20
