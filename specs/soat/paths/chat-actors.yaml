post:
  operationId: createChatActor
  tags: [Chats]
  summary: Give a chat an actor
  description: >-
    Makes an actor that is linked to this chat. Its id can then be the `actor_id` of conversations and messages.
  parameters:
    - $ref: ../components/parameters.yaml#/ChatId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/actors.yaml#/CreateChatActorRequest
        example:
          name: Noor
          type: customer
          external_id: crm-2210
  responses:
    "201":
      description: The new actor.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/actors.yaml#/ChatActor
    "400":
      $ref: ../components/responses/chats.yaml#/ChatBadRequest
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "403":
      $ref: ../components/responses/chats.yaml#/ChatForbidden
    "404":
      $ref: ../components/responses/chats.yaml#/ChatNotFound
