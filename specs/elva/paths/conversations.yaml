post:
  operationId: createConversation
  tags: [Conversations]
  summary: Open a conversation
  description: >-
    Opens an empty conversation with one of your company's agents. An agent that is unknown, or another company's, is
    a 404. The agent says nothing until the first `sendMessage`.
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/CreateConversationRequest
        example:
          agentId: 6f1c2a9e-4b7d-4e08-9a35-d2c81f60b7a4
          customSystemMessage: The customer writes from the mobile app.
          metadata:
            plan: family
  responses:
    "201":
      description: The new conversation.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/CreatedConversation
    "400":
      $ref: ../components/responses.yaml#/BadRequest
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "404":
      $ref: ../components/responses.yaml#/NotFound
