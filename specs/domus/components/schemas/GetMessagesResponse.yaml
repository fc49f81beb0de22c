type: object
description: The last rounds of a conversation, for a model's context.
required: [conversation_id, messages, count, conversation_exists]
properties:
  conversation_id:
    type: string
    format: uuid
  messages:
    type: array
    items:
      $ref: ./ModelMessageResponse.yaml
  count:
    type: integer
    description: The length of `messages`.
  conversation_exists:
    type: boolean
    description: False when nothing has been stored under the id.
