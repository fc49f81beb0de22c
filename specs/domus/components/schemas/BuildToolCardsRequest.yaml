type: object
description: Tool activity to show to the user.
required: [segments]
properties:
  segments:
    type: array
    description: Cards are made from the `tool_call` and `tool_result` segments.
    minItems: 1
    items:
      $ref: ./MessageSegment.yaml
