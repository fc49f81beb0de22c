get:
  operationId: getHistory
  summary: Read a ticket's conversation
  description: >-
    Gives all messages, oldest first, with no paging. Needs the ability `Tickets-History`. A token may call it 40
    times a minute.
  x-ability: Tickets-History
  x-rate-limit: 40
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
  responses:
    "200":
      description: The messages.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/ConversationHistoryResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
    "404":
      $ref: ../components/responses/NotFound.yaml
    "429":
      $ref: ../components/responses/RateLimitExceeded.yaml
