name: limit
in: query
description: How many rounds to return, counted from the end.
required: false
schema:
  type: integer
  minimum: 1
  default: 5
