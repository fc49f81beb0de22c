get:
  operationId: listConversationMessages
  tags: [Conversations]
  summary: Page through messages
  description: Lists the conversation's messages, lowest `position` first.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
    - $ref: ../components/parameters.yaml#/Limit
    - $ref: ../components/parameters.yaml#/Offset
  responses:
    "200":
      description: One page, with the total of all pages.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/messages.yaml#/ConversationMessagePage
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound

post:
  operationId: addConversationMessage
  tags: [Conversations]
  summary: Write a message
  description: >-
    Stores the text as a new document and places it in the thread: at `position`, or else one past the highest
    position in use. No agent answers until you call `generateConversationMessage`. An unknown `actor_id` is a 404.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/messages.yaml#/AddConversationMessageRequest
        example:
          role: user
          message: My parcel has not arrived.
          metadata:
            order: 4417
  responses:
    "201":
      description: The stored message.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/messages.yaml#/ConversationMessageRecord
    "400":
      $ref: ../components/responses/conversations.yaml#/BadRequest
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
