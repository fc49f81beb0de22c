type: object
description: The conversation is over. Sent once, after all other events.
required: [event, agent, conversation, result]
additionalProperties: true
properties:
  event:
    type: object
    required: [type, about]
    properties:
      type:
        type: string
        enum: [onEnded]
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
    required: [extraction, history]
    properties:
      extraction:
        $ref: ./WebhookValues.yaml
      history:
        type: array
        description: The transcript so far.
        items:
          $ref: ./WebhookHistoryEntry.yaml
