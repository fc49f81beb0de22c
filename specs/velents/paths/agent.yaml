get:
  operationId: getAgent
  summary: Read the agent
  description: Tells which agent the agent token belongs to, and on which channels it works.
  tags: [Agent]
  security:
    - agentBearerAuth: []
  responses:
    "200":
      description: The agent.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/AgentDetailsResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
