type: object
description: One person in a batch.
properties:
  phone:
    type: string
    description: "The number to reach, in E.164 form: a plus sign, the country code, then digits only."
    example: "+12025550143"
  values:
    type: object
    description: >-
      What the agent may use in the conversation, under the keys that `getAgentValues` lists. Webhook events echo it.
    additionalProperties: true
    example:
      first_name: Mona
      order_number: A-1042
