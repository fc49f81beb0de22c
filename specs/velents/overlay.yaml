overlay: 1.0.0
info:
  title: What Turnwise adds to Velents
  version: 1.0.0
actions:
  # Fields that flows depend on

  - target: >-
      $.components.schemas['AgentDetailsResponse', 'AgentValueKeysResponse', 'TenantResponse', 'TicketResponse',
      'TicketListResponse', 'TicketDetailResponse', 'MessageResponse', 'ConversationHistoryResponse']
    description: Every result stands under `data`.
    update:
      required: [data]

  - target: $.components.schemas.AgentDetailsResponse.properties.data
    description: Webhook events name the agent by these two.
    update:
      required: [id, public]

  - target: $.components.schemas.TenantResponse.properties.data
    description: A check at start-up reads the tenant's id and what the token may do.
    update:
      required: [id, abilities]

  - target: $.components.schemas.Ticket
    description: The two ids lead to every other support operation, and no ticket is without the rest.
    update:
      required: [public_id, conversation_id, subject, status, priority, created_at]

  - target: $.components.schemas.MessageResponse.properties.data
    description: A caller finds its message in the history by these.
    update:
      required: [id, conversation_id, body, created_at]

  - target: $.components.schemas.HistoryMessage
    description: Showing replies needs each message's text, side and time, and an id to tell new from seen.
    update:
      required: [id, author, body, created_at]
      properties:
        author:
          required: [type]

  - target: $.components.schemas.ValidationErrorResponse
    description: A refusal is of use only with its reasons.
    update:
      required: [message, errors]

  # Tickets

  - target: $.components.schemas.Ticket.properties
    description: The channel can be written and has a stated default, but the contract shows it nowhere.
    update:
      channel:
        type: string
        description: "Where the case came from, or `unknown`. Inferred: Velents does not document it on a ticket."
        example: web-shop

  - target: $.components.schemas.TicketDetailResponse.properties.data.allOf[1].properties
    description: The contract leaves the assignee and the category without fields. These are the ones that we show.
    update:
      assignee:
        description: "Who works on the case, or null while nobody does. Inferred: Velents does not document its fields."
        properties:
          id:
            type: integer
          name:
            type: string
      category:
        description: "The ticket's category, or null when it has none. Inferred: Velents does not document its fields."
        properties:
          id:
            type: integer
            description: The `category_id` given when the ticket was opened.
          name:
            type: string

  - target: $.paths['/Company/Support/Tickets'].get
    description: The list is paged, but the contract has no way to ask for a page, nor to refuse a bad one.
    update:
      parameters:
        - name: page
          in: query
          description: "The page to read, from 1. Inferred: Velents does not document how to ask for a page."
          schema:
            type: integer
            minimum: 1
            default: 1
      responses:
        "422":
          $ref: "#/components/responses/ValidationError"

  - target: $.components.schemas.TicketListResponse.properties
    description: The vendor mentions `links` on lists without giving their shape. This is Laravel's, as the rest is.
    update:
      meta:
        properties:
          last_page:
            type: integer
            description: "The number of the last page. Inferred: Velents does not document it."
            example: 1
      links:
        type: object
        description: "The addresses of other pages. Inferred: Velents does not document their names."
        properties:
          first:
            type: string
          last:
            type: string
          prev:
            type: string
            nullable: true
            description: Null on the first page.
          next:
            type: string
            nullable: true
            description: Null on the last page.

  # Errors

  - target: $.components
    description: The shape of our errors, and the refusals and failures that the contract lists on no operation.
    update:
      schemas:
        ErrorResponse:
          type: object
          description: Why a request was not served.
          required: [message]
          properties:
            message:
              type: string
              description: The reason, for people to read.
              example: The token is not known.
      responses:
        BadRequest:
          description: The request cannot be read, as when its body is not JSON.
        PayloadTooLarge:
          description: The body is larger than the server takes.
        UnsupportedMediaType:
          description: The body is not sent as `application/json`.
        InternalError:
          description: The server failed unexpectedly.
        Unavailable:
          description: The server cannot take requests at the moment.
      headers:
        RateLimitLimit:
          description: How many requests a token may make to this operation in a minute.
          schema:
            type: integer
        RateLimitRemaining:
          description: How many of this minute's requests are left.
          schema:
            type: integer

  - target: >-
      $.components.responses['BadRequest', 'Unauthorized', 'Forbidden', 'NotFound', 'PayloadTooLarge',
      'UnsupportedMediaType', 'RateLimitExceeded', 'InternalError', 'Unavailable']
    description: The contract gives these no body. Ours say what went wrong.
    update:
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/ErrorResponse"

  - target: $.components.responses.Unprocessable
    description: A dispatch or a batch is refused in the same shape as a support request.
    update:
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/ValidationErrorResponse"

  - target: $.paths.*[?@.requestBody].responses
    description: A body can be broken, too large or of another media type.
    update:
      "400":
        $ref: "#/components/responses/BadRequest"
      "413":
        $ref: "#/components/responses/PayloadTooLarge"
      "415":
        $ref: "#/components/responses/UnsupportedMediaType"

  - target: $.paths.*[?@.parameters].responses
    description: A parameter can have broken percent-encoding.
    update:
      "400":
        $ref: "#/components/responses/BadRequest"

  - target: $.paths.*.*.responses
    description: Any operation can fail, or meet a server that is shutting down or has lost its store.
    update:
      "500":
        $ref: "#/components/responses/InternalError"
      "503":
        $ref: "#/components/responses/Unavailable"

  # Rate limits

  - target: $.paths.*[?@['x-rate-limit']].responses['200', '201']
    description: The vendor promises these headers in prose only.
    update:
      headers:
        X-RateLimit-Limit:
          $ref: "#/components/headers/RateLimitLimit"
        X-RateLimit-Remaining:
          $ref: "#/components/headers/RateLimitRemaining"

  - target: $.components.responses['Forbidden', 'NotFound', 'ValidationError', 'RateLimitExceeded']
    description: A refusal by a limited operation shows the allowance too, once the token is known.
    update:
      headers:
        X-RateLimit-Limit:
          $ref: "#/components/headers/RateLimitLimit"
        X-RateLimit-Remaining:
          $ref: "#/components/headers/RateLimitRemaining"
