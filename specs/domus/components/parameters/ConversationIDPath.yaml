name: id
in: path
description: The conversation.
required: true
schema:
  type: string
  format: uuid
