type: object
description: One more message for a turn. Its role is `assistant` or `tool`, never `user`.
required: [conversation_id, turn_id, model_message]
properties:
  conversation_id:
    type: string
    format: uuid
  turn_id:
    type: string
    format: uuid
  model_message:
    $ref: ./ModelMessage.yaml
