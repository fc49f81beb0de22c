name: id
in: path
description: The turn.
required: true
schema:
  type: string
  format: uuid
