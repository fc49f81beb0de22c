post:
  operationId: createChatCompletionForChat
  tags: [Chats]
  summary: Complete with a chat's settings
  description: >-
    Sends `messages` to the chat's provider, after its saved system message. If you include a system message, yours is
    used instead, this once. The model is the request's, else the chat's, else the provider's default. A chat keeps no
    history, so send all of it each time.
  parameters:
    - $ref: ../components/parameters.yaml#/ChatId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/completions.yaml#/ChatCompletionForChatRequest
        example:
          messages:
            - role: user
              document_id: doc_9pXc4NfG6uJd2Mka
            - role: user
              content: Does this policy cover opened boxes?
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
