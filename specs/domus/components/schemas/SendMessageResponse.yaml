type: object
description: The turn that a message began.
required: [conversation_id, turn_id, ui_message_id, ui_message_sequence]
properties:
  conversation_id:
    type: string
    description: The conversation, which is new if the request named none.
    format: uuid
    example: 3f0c1d52-8a47-4b6e-9d15-6c2e7a90b431
  title:
    type: string
    description: The title of a new conversation, if it is ready.
  title_emoji:
    type: string
    description: The emoji of a new conversation, if it is ready.
  turn_id:
    type: string
    description: The id with which to interrupt the turn or ask for suggestions.
    format: uuid
    example: b7e45a19-20cd-4f83-a6b2-91d8c3f5e704
  ui_message_id:
    type: string
    description: The id under which the history shows the message.
    format: uuid
  ui_message_sequence:
    type: integer
    description: That message's `sequence` in the history.
    format: int64
  contents:
    type: array
    description: The assistant's answer. Absent when `stream_enabled` was true.
    items:
      $ref: ./ContentBlock.yaml
  usage_context:
    $ref: ./SendMessageUsageContext.yaml
