type: object
description: Cards that a client can draw.
required: [contents]
properties:
  contents:
    type: array
    items:
      $ref: ./ToolCardContentBlock.yaml
