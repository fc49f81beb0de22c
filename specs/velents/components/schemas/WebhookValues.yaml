description: Values by key. With no keys, this may arrive as an empty array instead of an empty object.
anyOf:
  - type: object
    additionalProperties: true
  - type: array
    maxItems: 0
    items: {}
