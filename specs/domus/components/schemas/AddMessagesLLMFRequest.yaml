type: object
description: The messages of a new turn.
required: [conversation_id, source, title, model_messages]
properties:
  conversation_id:
    type: string
    format: uuid
    example: 3f0c1d52-8a47-4b6e-9d15-6c2e7a90b431
  is_new:
    type: boolean
    description: True makes the conversation first, under the given `conversation_id`.
  source:
    type: string
    description: Where the conversation takes place.
    example: voice
  title:
    type: string
    description: A title for the conversation.
    example: Shopping list
  model_messages:
    type: array
    minItems: 1
    items:
      $ref: ./ModelMessage.yaml
