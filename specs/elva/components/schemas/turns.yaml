SendMessageRequest:
  type: object
  description: What the user says next, and what applies to this turn alone.
  required: [message]
  properties:
    message:
      type: string
      minLength: 1
      maxLength: 32000
      description: The user's text.
    customSystemMessage:
      type: string
      minLength: 1
      maxLength: 8000
      description: Instructions for this one turn. Those of the agent and of the conversation still apply.
    customTools:
      type: array
      maxItems: 10
      description: More tools that the agent may call during this one turn.
      items:
        $ref: custom-tools.yaml#/CustomTool
    stream:
      type: boolean
      default: false
      description: Asks for the reply in pieces, as server-sent events.

Reply:
  type: object
  description: All that the agent said and did in one turn.
  properties:
    conversationId:
      type: string
      description: The conversation's id.
    message:
      $ref: "#/AssistantMessage"
      description: The reply as one text, which is `messages` with an empty line between each two.
    messages:
      type: array
      description: The reply part by part. A new part starts when the agent goes on after a tool.
      items:
        $ref: "#/AssistantMessage"
    toolCalls:
      type: array
      description: The tools that ran, by name.
      items:
        type: string
    usage:
      $ref: "#/Usage"

AssistantMessage:
  type: object
  description: Something that the agent said.
  properties:
    role:
      type: string
      const: assistant
    content:
      type: string
      description: The text.
      examples: [Order 4417 is due tomorrow.]

Usage:
  type: object
  description: The tokens that a turn took.
  properties:
    promptTokens:
      type: number
      description: Tokens that the model read.
    completionTokens:
      type: number
      description: Tokens that the model wrote.
    totalTokens:
      type: number
      description: Both together.

SseEvent:
  type: object
  description: The JSON of one stream event. The last event of a stream is `done` or `error`.
  required: [type]
  properties:
    type:
      type: string
      enum: [content, new_message, tool, done, error]
      description: What happened. `new_message` says that the text after a tool starts a new part of the reply.
    content:
      type: string
      description: With `content`, the next piece of text.
    name:
      type: string
      description: With `tool`, the tool that the server runs.
    conversationId:
      type: string
      description: The conversation's id.
    usage:
      $ref: "#/Usage"
      description: With `done`, what the turn took.
    error:
      type: string
      description: With `error`, why the turn failed.
