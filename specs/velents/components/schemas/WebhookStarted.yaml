type: object
description: The conversation has begun. Sent once, before any other event.
required: [event, agent, conversation, result]
additionalProperties: true
properties:
  event:
    type: object
    required: [type, about]
    properties:
      type:
        type: string
        enum: [onStarted]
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
    required: [extraction]
    properties:
      extraction:
        $ref: ./WebhookValues.yaml
