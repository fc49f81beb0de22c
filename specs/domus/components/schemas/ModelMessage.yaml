type: object
description: A message in the form that the voice agent's model works with.
required: [role, segments]
properties:
  role:
    type: string
    enum: [user, assistant, tool]
  segments:
    type: array
    items:
      $ref: ./MessageSegment.yaml
