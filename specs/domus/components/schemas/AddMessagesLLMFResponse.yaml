type: object
description: The turn that was stored.
required: [conversation_id, turn_id, message_ids]
properties:
  conversation_id:
    type: string
    format: uuid
  turn_id:
    type: string
    description: The id with which to add more messages to the turn.
    format: uuid
    example: b7e45a19-20cd-4f83-a6b2-91d8c3f5e704
  message_ids:
    type: array
    description: The ids of the stored messages.
    items:
      type: string
      format: uuid
