get:
  operationId: getChat
  tags: [Chats]
  summary: Read a chat
  description: Reads a chat's saved settings.
  parameters:
    - $ref: ../components/parameters.yaml#/ChatId
  responses:
    "200":
      description: The chat.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/chats.yaml#/Chat
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "404":
      $ref: ../components/responses/chats.yaml#/ChatNotFound

delete:
  operationId: deleteChat
  tags: [Chats]
  summary: Delete a chat for good
  description: Afterwards the chat is in no list, and every operation on its id answers 404.
  parameters:
    - $ref: ../components/parameters.yaml#/ChatId
  responses:
    "204":
      description: The chat is gone.
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "404":
      $ref: ../components/responses/chats.yaml#/ChatNotFound
