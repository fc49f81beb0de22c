type: object
description: The turn that took the message.
required: [conversation_id, turn_id]
properties:
  conversation_id:
    type: string
    format: uuid
  turn_id:
    type: string
    format: uuid
