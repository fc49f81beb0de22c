type: object
description: One piece of a message.
required: [id, type, content]
properties:
  id:
    type: string
    description: Chosen by whoever makes the block.
    example: block-1
  type:
    type: string
    description: The kind of content. Users may send every kind but `card`.
    enum: [text, image, file, form, card]
  content:
    $ref: ./JsonValue.yaml
  metadata:
    type: object
    description: Free-form details about the block.
    nullable: true
    additionalProperties: true
