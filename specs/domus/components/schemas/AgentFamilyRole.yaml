type: object
description: One member of a family.
properties:
  family_role_id:
    type: string
    format: uuid
  role_name:
    type: string
    nullable: true
  role_nickname:
    type: string
  user_id:
    type: string
    description: The member's account, or null for a member without one.
    format: uuid
    nullable: true
  birthday:
    type: string
    format: date-time
    nullable: true
