post:
  operationId: createChatCompletion
  tags: [Chats]
  summary: Complete without a chat
  description: >-
    Sends `messages` to the provider that you name, and stores nothing. Request and reply are shaped like OpenAI's.
    The server has no provider to fall back on, so an unknown one is a 404.
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/completions.yaml#/ChatCompletionRequest
        example:
          ai_provider_id: aip_3kWn8ZbT5sVe1Hjq
          messages:
            - role: user
              content: Name three rivers.
  responses:
    "200":
      description: >-
        The reply: whole as JSON, or in pieces if `stream` was set.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/completions.yaml#/ChatCompletionResponse
        text/event-stream:
          schema:
            type: string
            description: Server-sent events that each hold a piece of the reply as JSON. The last one holds `[DONE]`.
    "400":
      $ref: ../components/responses/chats.yaml#/ChatBadRequest
    "401":
      $ref: ../components/responses/chats.yaml#/ChatUnauthorized
    "404":
      $ref: ../components/responses/chats.yaml#/ChatNotFound
