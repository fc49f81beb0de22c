type: object
description: One piece of a model message. `type` names the field that holds it.
required: [type]
properties:
  type:
    type: string
    enum: [text, tool_call, tool_result]
  text:
    type: string
    description: The words of a `text` segment.
    nullable: true
  tool_call:
    $ref: ./ToolCall.yaml
  tool_result:
    $ref: ./ToolResult.yaml
