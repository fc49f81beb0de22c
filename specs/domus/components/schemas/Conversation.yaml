type: object
description: A conversation as lists show it.
required: [id, title, title_emoji, status, updated_at]
properties:
  id:
    type: string
    format: uuid
    example: 3f0c1d52-8a47-4b6e-9d15-6c2e7a90b431
  title:
    type: string
    example: Dinner plans
  title_emoji:
    type: string
    description: An emoji that goes with the title.
    example: 🍲
  status:
    type: string
    description: Lists hold only conversations that are active.
    example: active
  updated_at:
    type: integer
    description: The last change, in seconds since 1970.
    format: int64
    example: 1773045000
  active_turn_id:
    type: string
    description: The turn that is being answered now, if there is one.
    format: uuid
    nullable: true
