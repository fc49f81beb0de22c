type: object
description: The conversation for a voice session to use.
required: [conversation_id, is_new]
properties:
  conversation_id:
    type: string
    format: uuid
    example: 3f0c1d52-8a47-4b6e-9d15-6c2e7a90b431
  is_new:
    type: boolean
    description: True when the id is fresh. Pass it on as `is_new` when you add the first messages.
