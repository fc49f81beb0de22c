type: object
description: Why a request was refused, field by field.
properties:
  message:
    type: string
    description: A summary for people to read.
    example: The request has an invalid field.
  errors:
    type: object
    description: The complaints about each field, under its name.
    additionalProperties:
      type: array
      items:
        type: string
    example:
      subject:
        - Give a subject.
