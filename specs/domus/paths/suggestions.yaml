get:
  operationId: getChatTurnSuggestions
  summary: Get suggestions after a turn
  description: Answers once ideas for what to say next have been made. The turn must have completed.
  tags: [Chat]
  parameters:
    - $ref: ../components/parameters/TurnIDPath.yaml
    - $ref: ../components/parameters/ConversationIDQuery.yaml
  responses:
    "200":
      description: The suggestions.
      content:
        application/json:
          schema:
            allOf:
              - $ref: ../components/schemas/ResponseEnvelope.yaml
              - type: object
                properties:
                  data:
                    $ref: ../components/schemas/TurnSuggestionsResponse.yaml
    default:
      $ref: ../components/responses/ErrorEnvelope.yaml
