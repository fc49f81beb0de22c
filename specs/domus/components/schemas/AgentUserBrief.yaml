type: object
description: A digest of the user's tasks, calendar and shopping.
properties:
  task:
    type: object
    nullable: true
    additionalProperties: true
  calendar:
    type: object
    nullable: true
    additionalProperties: true
  shopping:
    type: object
    nullable: true
    additionalProperties: true
  user_current_location:
    type: string
