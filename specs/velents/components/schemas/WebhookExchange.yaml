type: object
description: What the customer said, and the agent's answer.
required: [customer, agent, timestamp]
properties:
  customer:
    type: string
    description: The customer's words.
    example: Thursday suits me.
  agent:
    type: string
    description: The agent's words.
    example: Thursday it is.
  timestamp:
    type: string
    format: date-time
    example: 2026-03-09T08:30:00Z
