type: object
description: The customer and the agent have exchanged messages. Sent for each exchange.
required: [event, agent, conversation, result]
additionalProperties: true
properties:
  event:
    type: object
    required: [type, about]
    properties:
      type:
        type: string
        enum: [onMessage]
      about:
        type: string
        example: conversation
  agent:
    $ref: ./WebhookAgent.yaml
  conversation:
    $ref: ./WebhookConversation.yaml
  result:
    type: object
    description: What the conversation has produced. `extraction` holds the facts that the agent has picked up.
    required: [extraction, message]
    properties:
      extraction:
        $ref: ./WebhookValues.yaml
      message:
        $ref: ./WebhookExchange.yaml
