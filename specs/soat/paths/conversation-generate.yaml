post:
  operationId: generateConversationMessage
  tags: [Conversations]
  summary: Let an agent answer
  description: >-
    Has an agent take the next turn. Look at `status` in the result. With `completed`, one assistant message was
    stored. With `requires_action`, the agent waits for tools that the caller runs, and the thread is unchanged: hand
    in their outputs through SOAT's Agents module, then call this again.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/generation.yaml#/GenerateConversationMessageRequest
        example:
          agent_id: agt_7hQm2LxP0aRtY4cd
          tool_context:
            customer: c-981
  responses:
    "200":
      description: The reply, or the tool calls that it waits for.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/generation.yaml#/GenerateConversationMessageResponse
    "400":
      $ref: ../components/responses/conversations.yaml#/BadRequest
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
    "501":
      $ref: ../components/responses/conversations.yaml#/NotImplemented
