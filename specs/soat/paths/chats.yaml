get:
  operationId: listChats
  tags: [Chats]
  summary: List the chats
  description: Lists every chat that the caller may see, or those of one project. The list has no pages.
  parameters:
    - $ref: ../components/parameters.yaml#/ProjectFilter
  responses:
    "200":
      description: The chats.
      content:
        application/json:
          schema:
            type: array
            items:
              $ref: ../components/schemas/chats.yaml#/Chat
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "403":
      $ref: ../components/responses/chats.yaml#/ChatForbidden

post:
  operationId: createChat
  tags: [Chats]
  summary: Save settings as a chat
  description: >-
    Saves an AI provider, and optionally a model and a system message, for later completions. An unknown provider is a
    404.
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/chats.yaml#/CreateChatRequest
        example:
          ai_provider_id: aip_3kWn8ZbT5sVe1Hjq
          name: Returns desk
          system_message: Reply in two sentences at most.
  responses:
    "201":
      description: The new chat.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/chats.yaml#/Chat
    "400":
      $ref: ../components/responses/chats.yaml#/ChatBadRequest
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "403":
      $ref: ../components/responses/chats.yaml#/ChatForbidden
    "404":
      $ref: ../components/responses/chats.yaml#/ChatNotFound
