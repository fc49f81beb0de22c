type: object
description: What the user might say next.
required: [items]
properties:
  items:
    type: array
    items:
      type: string
    example:
      - Add the ingredients to the shopping list
