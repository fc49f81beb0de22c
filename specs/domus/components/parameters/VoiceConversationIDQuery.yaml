name: conversation-id
in: query
description: The conversation to read. This name has a hyphen, unlike the others.
required: true
schema:
  type: string
  format: uuid
