type: object
description: What wraps every answer.
required: [code]
properties:
  code:
    type: integer
    description: 0 on success. Any other value is a failure, whatever the HTTP status.
    format: int32
    example: 0
  message:
    type: string
    description: What went wrong, when `code` is not 0.
    nullable: true
  data:
    description: The result. Its shape depends on the operation, and it may be null.
