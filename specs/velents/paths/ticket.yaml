get:
  operationId: getTicket
  summary: Read a ticket
  description: >-
    Gives what the list shows of a ticket, and also its assignee, category and tags. Needs the ability `Tickets-Show`.
    A token may call it 40 times a minute.
  x-ability: Tickets-Show
  x-rate-limit: 40
  tags: [Support Tickets]
  security:
    - supportBearerAuth: []
  parameters:
    - name: public_id
      in: path
      required: true
      schema:
        type: string
      description: The ticket's `public_id`.
      example: tkt_7Q2M9K
  responses:
    "200":
      description: The ticket.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/TicketDetailResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
    "404":
      $ref: ../components/responses/NotFound.yaml
    "429":
      $ref: ../components/responses/RateLimitExceeded.yaml
