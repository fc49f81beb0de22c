post:
  operationId: addManualMessage
  tags: [Messages]
  summary: Write as an operator
  description: >-
    Stores a message with the role `admin`, on behalf of a person or another system. The agent does not answer, and it
    costs no credits. On later turns the model reads it, marked `[ADMIN MESSAGE - <username>]`.
  parameters:
    - $ref: ../components/parameters.yaml#/conversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/manual-messages.yaml#/AddManualMessageRequest
        example:
          message: I have approved the refund.
          username: Noor
  responses:
    "201":
      description: The message was stored.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/manual-messages.yaml#/ManualMessageReceipt
    "400":
      $ref: ../components/responses.yaml#/BadRequest
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "403":
      $ref: ../components/responses.yaml#/Forbidden
    "404":
      $ref: ../components/responses.yaml#/NotFound
    "409":
      $ref: ../components/responses.yaml#/ConversationEnded
