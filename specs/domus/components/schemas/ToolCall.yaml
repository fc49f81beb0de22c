type: object
description: A model's request to run a tool.
required: [id, name, arguments]
properties:
  id:
    type: string
    description: What the result will name as its `tool_call_id`.
    example: call-1
  name:
    type: string
    description: The tool, as `<area>.<action>`.
    example: shopping.add_items
  arguments:
    type: object
    additionalProperties: true
    example:
      items:
        - lentils
