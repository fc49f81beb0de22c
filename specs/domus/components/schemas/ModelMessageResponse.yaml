type: object
description: A stored model message.
required: [role, segments]
properties:
  role:
    type: string
    enum: [user, assistant, tool]
  segments:
    type: array
    items:
      $ref: ./JsonValue.yaml
  created_at:
    type: string
    format: date-time
