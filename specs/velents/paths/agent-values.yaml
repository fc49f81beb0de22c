get:
  operationId: getAgentValues
  summary: List the agent's value keys
  description: Lists the keys that the agent can use from the `values` of a dispatch or a batch row.
  tags: [Agent]
  security:
    - agentBearerAuth: []
  responses:
    "200":
      description: The keys.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/AgentValueKeysResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
