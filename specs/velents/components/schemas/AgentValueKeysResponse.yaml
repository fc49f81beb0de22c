type: object
description: The keys that the agent understands in `values`.
properties:
  data:
    type: array
    items:
      type: string
    example:
      - first_name
      - order_number
