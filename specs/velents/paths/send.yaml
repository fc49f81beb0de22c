post:
  operationId: sendMessage
  summary: Add a message to a ticket's conversation
  description: >-
    Puts plain text at the end of the conversation. Replies show in `getHistory`. Needs the ability
    `Conversations-Send`. A token may call it 60 times a minute.
  x-ability: Conversations-Send
  x-rate-limit: 60
  tags: [Conversations]
  security:
    - supportBearerAuth: []
  parameters:
    - name: Conversation
      in: path
      required: true
      schema:
        type: string
      description: The ticket's `conversation_id`.
      example: cnv_4T8W1D
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/SendMessageRequest.yaml
  responses:
    "200":
      description: The stored message.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/MessageResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
    "404":
      $ref: ../components/responses/NotFound.yaml
    "422":
      $ref: ../components/responses/ValidationError.yaml
    "429":
      $ref: ../components/responses/RateLimitExceeded.yaml
