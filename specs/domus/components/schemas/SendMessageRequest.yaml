type: object
description: What the user says, and how the answer should come.
required: [contents, metadata, stream_enabled]
properties:
  conversation_id:
    type: string
    description: The conversation to continue. Without it, a new one begins.
    format: uuid
    nullable: true
  contents:
    type: array
    description: Text, image, file or form blocks. A card is refused.
    minItems: 1
    items:
      $ref: ./ContentBlock.yaml
  metadata:
    $ref: ./SendMessageRequestMetadata.yaml
  stream_enabled:
    type: boolean
    description: >-
      False waits for the answer and returns it. True returns at once, and the answer is stored in the history as it
      is made.
  is_memory_mode:
    type: boolean
    description: >-
      Selects memory mode, which also waits for the answer. It counts only when `stream_enabled` is false.
example:
  contents:
    - id: block-1
      type: text
      content: What shall we cook tonight?
  metadata:
    client_instance_id: kitchen-tablet
    source: app
  stream_enabled: false
