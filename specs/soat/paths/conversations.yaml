get:
  operationId: listConversations
  tags: [Conversations]
  summary: Page through conversations
  description: >-
    Lists what the caller may see: one project's conversations for a project key, those of all the user's projects for
    a JWT. `project_id` and `actor_id` narrow the list. No order is promised.
  parameters:
    - $ref: ../components/parameters.yaml#/ProjectFilter
    - $ref: ../components/parameters.yaml#/ActorFilter
    - $ref: ../components/parameters.yaml#/Limit
    - $ref: ../components/parameters.yaml#/Offset
  responses:
    "200":
      description: One page, with the total of all pages.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/ConversationPage
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden

post:
  operationId: createConversation
  tags: [Conversations]
  summary: Start a conversation
  description: >-
    Starts an empty conversation, `open` unless the body says otherwise. A project key decides the project by itself.
    With a JWT, name it in `project_id`.
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/CreateConversationRequest
        example:
          name: Late delivery, order 4417
  responses:
    "201":
      description: The new conversation.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/ConversationRecord
    "400":
      $ref: ../components/responses/conversations.yaml#/BadRequest
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
