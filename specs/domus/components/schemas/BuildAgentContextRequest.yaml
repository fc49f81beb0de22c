type: object
description: Whom the context is about.
required: [user_id, family_id, timezone]
properties:
  user_id:
    type: string
    format: uuid
  family_id:
    type: string
    format: uuid
  timezone:
    type: string
    description: The user's IANA time zone.
    example: Europe/Lisbon
