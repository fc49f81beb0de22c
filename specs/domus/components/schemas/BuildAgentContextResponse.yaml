type: object
description: The context for an agent.
required: [environment]
properties:
  environment:
    $ref: ./AgentEnvironment.yaml
