type: object
description: The family and its members.
properties:
  family_id:
    type: string
    format: uuid
  name:
    type: string
  roles:
    type: array
    items:
      $ref: ./AgentFamilyRole.yaml
  location:
    type: string
  locale:
    type: string
    description: The family's language and region.
    default: en-US
