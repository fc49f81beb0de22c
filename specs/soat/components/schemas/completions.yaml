ChatMessage:
  type: object
  description: One message for the model to read.
  required: [role, content]
  properties:
    role:
      $ref: messages.yaml#/MessageRole
    content:
      type: string
      description: The text.

ChatMessageInput:
  type: object
  description: One message for the model to read. Give `content` or `document_id`, never both.
  required: [role]
  properties:
    role:
      $ref: messages.yaml#/MessageRole
    content:
      type: string
      description: The text.
    document_id:
      type: string
      description: A stored document to take the text from. A system message cannot have one.

ChatCompletionRequest:
  type: object
  description: A completion that relies on no saved chat.
  required: [ai_provider_id, messages]
  properties:
    ai_provider_id:
      type: string
      description: The provider to call, with the secret that the server keeps for it.
    messages:
      type: array
      description: Everything that the model should read, oldest first.
      minItems: 1
      items:
        $ref: "#/ChatMessage"
    model:
      type: string
      description: A model to use instead of the provider's default.
    stream:
      type: boolean
      description: Asks for the reply in pieces, as server-sent events.
      default: false

ChatCompletionForChatRequest:
  type: object
  description: A completion with a chat's settings.
  required: [messages]
  properties:
    messages:
      type: array
      description: Everything that the model should read, oldest first.
      minItems: 1
      items:
        $ref: "#/ChatMessageInput"
    model:
      type: string
      description: A model to use instead of the chat's, this once.
    stream:
      type: boolean
      description: Asks for the reply in pieces, as server-sent events.
      default: false

ChatCompletionResponse:
  type: object
  description: A whole reply. Its text is `choices[0].message.content`.
  properties:
    object:
      type: string
      description: Names this shape, as OpenAI does.
      example: chat.completion
    model:
      type: string
      description: The model that wrote the reply.
    choices:
      type: array
      description: The model's answers, usually one.
      items:
        $ref: "#/ChatCompletionChoice"

ChatCompletionChoice:
  type: object
  description: One answer of the model.
  properties:
    index:
      type: integer
      description: Its place in `choices`.
    message:
      $ref: "#/ChatCompletionResponseMessage"
    finish_reason:
      type: string
      description: Why the model stopped writing.
      example: stop

ChatCompletionResponseMessage:
  type: object
  description: What the model wrote.
  properties:
    role:
      type: string
      description: Who speaks.
      example: assistant
    content:
      type: string
      description: The text.
      example: The Nile, the Danube and the Mekong.
