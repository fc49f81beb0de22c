description: A content block that shows the use of a tool.
allOf:
  - $ref: ./ContentBlock.yaml
  - type: object
    required: [metadata, created_at, updated_at]
    properties:
      metadata:
        type: object
        additionalProperties: true
      created_at:
        type: string
        format: date-time
      updated_at:
        type: string
        format: date-time
