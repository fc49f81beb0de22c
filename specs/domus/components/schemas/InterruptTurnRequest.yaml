type: object
description: The turn to stop.
required: [conversation_id, turn_id]
properties:
  conversation_id:
    type: string
    description: The conversation that the turn is in.
    format: uuid
    example: 3f0c1d52-8a47-4b6e-9d15-6c2e7a90b431
  turn_id:
    type: string
    description: The active turn. Give the same id in the path.
    format: uuid
    example: b7e45a19-20cd-4f83-a6b2-91d8c3f5e704
