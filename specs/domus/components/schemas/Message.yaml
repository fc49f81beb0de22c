type: object
description: A message as people see it.
required: [id, status, role, sequence, contents]
properties:
  id:
    type: string
    format: uuid
  status:
    type: string
    description: How far the message has come.
  role:
    type: string
    enum: [user, assistant, tool]
  sequence:
    type: integer
    description: Rises with each message of the conversation. It is the cursor for `before_seq` and `after_seq`.
    format: int64
  contents:
    type: array
    items:
      $ref: ./ContentBlock.yaml
