post:
  operationId: sendMessage
  tags: [Messages]
  summary: Take a turn
  description: >-
    Adds the user's message and has the agent answer it. Leave earlier messages out, as the server has them. The agent
    may call its model and tools several times before it is done. Without `stream` the reply comes whole, and a turn
    that takes over 120 seconds is a 504, so stream turns that may run long.
  parameters:
    - $ref: ../components/parameters.yaml#/conversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/turns.yaml#/SendMessageRequest
        example:
          message: Where is order 4417?
          customTools:
            - name: find_order
              description: Looks up the state of an order.
              url: https://shop.example.com/orders
              method: GET
              parameters:
                - { name: number, type: string, required: true }
  responses:
    "200":
      description: >-
        The reply: whole as JSON, or as events if `stream` was set.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/turns.yaml#/Reply
        text/event-stream:
          schema:
            $ref: ../components/schemas/turns.yaml#/SseEvent
    "400":
      $ref: ../components/responses.yaml#/BadRequest
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "402":
      $ref: ../components/responses.yaml#/InsufficientCredits
    "403":
      $ref: ../components/responses.yaml#/Forbidden
    "404":
      $ref: ../components/responses.yaml#/NotFound
    "409":
      $ref: ../components/responses.yaml#/TurnRefused
    "504":
      $ref: ../components/responses.yaml#/TurnTimedOut
