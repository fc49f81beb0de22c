type: object
description: One outbound conversation.
required: [channel_id, phone]
properties:
  channel_id:
    type: integer
    description: "How to reach people: 2 for WhatsApp, 3 for a voice call."
    example: 2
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
  webhook:
    $ref: ./WebhookObject.yaml
