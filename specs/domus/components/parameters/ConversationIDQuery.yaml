name: conversation_id
in: query
description: The conversation that the turn is in.
required: true
schema:
  type: string
  format: uuid
