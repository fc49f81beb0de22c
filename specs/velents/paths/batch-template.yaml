get:
  operationId: getBatchTemplate
  summary: Download the batch template
  description: >-
    Gives a CSV file to fill in with one contact a line. Its lines become the `rows` of `createBatch`.
  tags: [Agent]
  security:
    - agentBearerAuth: []
  responses:
    "200":
      description: The template.
      content:
        text/csv:
          schema:
            type: string
            format: binary
    "401":
      $ref: ../components/responses/Unauthorized.yaml
