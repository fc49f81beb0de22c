type: object
description: What a tool gave back.
required: [tool_call_id, name, content]
properties:
  tool_call_id:
    type: string
    description: The `id` of the call that this answers.
    example: call-1
  name:
    type: string
    description: The tool that ran.
    example: shopping.add_items
  content:
    type: object
    description: The outcome. If it has a `modelVisibleData` key, that is what is kept for the model to see.
    additionalProperties: true
    example:
      modelVisibleData:
        added: 1
