post:
  operationId: createTicket
  summary: Open a ticket
  description: >-
    Opens a ticket in the state `human_pending`, together with its conversation. Keep `public_id` to read the ticket,
    and `conversation_id` to exchange messages. Needs the ability `Tickets-Create`. A token may call it 30 times a
    minute.
  x-ability: Tickets-Create
  x-rate-limit: 30
  tags: [Support Tickets]
  security:
    - supportBearerAuth: []
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/CreateTicketRequest.yaml
  responses:
    "201":
      description: The new ticket.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/TicketResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
    "422":
      $ref: ../components/responses/ValidationError.yaml
    "429":
      $ref: ../components/responses/RateLimitExceeded.yaml
get:
  operationId: listTickets
  summary: List tickets
  description: >-
    Gives one page of the tenant's tickets, newest first. Needs the ability `Tickets-List`. A token may call it 40
    times a minute.
  x-ability: Tickets-List
  x-rate-limit: 40
  tags: [Support Tickets]
  security:
    - supportBearerAuth: []
  responses:
    "200":
      description: A page of tickets.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/TicketListResponse.yaml
    "401":
      $ref: ../components/responses/Unauthorized.yaml
    "403":
      $ref: ../components/responses/Forbidden.yaml
    "429":
      $ref: ../components/responses/RateLimitExceeded.yaml
