conversationId:
  name: conversationId
  in: path
  required: true
  description: The id that the conversation got when it was opened.
  schema: { type: string }

include:
  name: include
  in: query
  description: Set to `all` to see the `system` and `tool` entries as well.
  schema:
    type: string
    enum: [all]
