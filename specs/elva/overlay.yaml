overlay: 1.0.0
info:
  title: What Turnwise adds to the Elva contract
  version: 1.0.0
actions:
  # Response fields that callers depend on

  - target: $.components.schemas.CreatedConversation
    description: Every later call needs the id, and the rest is known as soon as the id is.
    update:
      required: [conversationId, agentId, createdAt]

  - target: $.components.schemas.Conversation
    description: The transcript is what the call is for. The other fields are null when unknown, so never absent.
    update:
      required: [conversationId, agentId, status, createdAt, messages]

  - target: $.components.schemas.TranscriptMessage
    description: An entry cannot be shown without its speaker, text and time.
    update:
      required: [role, content, timestamp]

  - target: $.components.schemas.Reply
    description: A turn always has a reply and a cost. Its lists are empty and not absent.
    update:
      required: [conversationId, message, messages, toolCalls, usage]

  - target: $.components.schemas.AssistantMessage
    description: The text is what the caller came for.
    update:
      required: [role, content]

  - target: $.components.schemas.Usage
    description: A caller adds these up to follow its spending.
    update:
      required: [promptTokens, completionTokens, totalTokens]

  - target: $.components.schemas.UpdatedMetadata
    description: The answer is the only place where metadata can be read back.
    update:
      required: [conversationId, metadata, updatedAt]

  - target: $.components.schemas.ManualMessageReceipt
    description: The answer is the only place that gives the message's id.
    update:
      required: [conversationId, messageId, addedBy, timestamp]

  - target: $.components.schemas.EndedConversation
    description: The answer confirms which conversation ended.
    update:
      required: [conversationId, status]

  - target: $.components.schemas.Error
    description: Every error has its reason.
    update:
      required: [error]

  - target: $.components.schemas.InsufficientCreditsError
    description: The two figures tell a caller how much to top up.
    update:
      required: [error, minCredits, totalBalance]

  # Tool addresses

  - target: $.components.schemas.CustomTool.properties.url.format
    description: The vendor allows `{param}` in the address, yet braces are not valid in a `uri`.
    remove: true

  - target: $.components.schemas.CustomTool.properties.url
    description: Without the format, the address must still be absolute and free of spaces.
    update:
      pattern: '^[a-zA-Z][a-zA-Z0-9+.-]*:\S+$'
      examples: ["https://shop.example.com/orders/{number}"]

  # Streams

  - target: $.components.schemas.SseEvent
    description: The vendor has one event with every field optional, which makes way for the next action.
    remove: true

  - target: $.components.schemas
    description: As a union, `type` tells a caller and a validator which fields an event has.
    update:
      SseEvent:
        description: The JSON of one stream event. The last event of a stream is `done` or `error`.
        oneOf:
          - $ref: "#/components/schemas/SseContentEvent"
          - $ref: "#/components/schemas/SseNewMessageEvent"
          - $ref: "#/components/schemas/SseToolEvent"
          - $ref: "#/components/schemas/SseDoneEvent"
          - $ref: "#/components/schemas/SseErrorEvent"
        discriminator:
          propertyName: type
          mapping:
            content: "#/components/schemas/SseContentEvent"
            new_message: "#/components/schemas/SseNewMessageEvent"
            tool: "#/components/schemas/SseToolEvent"
            done: "#/components/schemas/SseDoneEvent"
            error: "#/components/schemas/SseErrorEvent"
      SseContentEvent:
        type: object
        description: The next piece of the reply.
        required: [type, content]
        properties:
          type:
            type: string
            const: content
          content:
            type: string
            description: The text to append.
      SseNewMessageEvent:
        type: object
        description: A tool has run, and the text that follows is a new part of the reply.
        required: [type]
        properties:
          type:
            type: string
            const: new_message
      SseToolEvent:
        type: object
        description: The server runs a tool.
        required: [type, name]
        properties:
          type:
            type: string
            const: tool
          name:
            type: string
            description: The tool's name.
      SseDoneEvent:
        type: object
        description: The turn is complete. Nothing follows.
        required: [type, usage]
        properties:
          type:
            type: string
            const: done
          usage:
            $ref: "#/components/schemas/Usage"
          conversationId:
            type: string
            description: The conversation's id.
      SseErrorEvent:
        type: object
        description: The turn failed, so the text so far is incomplete. Nothing follows.
        required: [type, error]
        properties:
          type:
            type: string
            const: error
          error:
            type: string
            description: The reason, for people to read.

  # Statuses that our server can answer

  - target: $.components.responses
    description: Error bodies for the statuses that the next actions add.
    update:
      PayloadTooLarge:
        description: The body is larger than the server accepts.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Error"
      UnsupportedMediaType:
        description: The body was not sent as `application/json`.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Error"
      InternalError:
        description: The server failed in a way that it did not expect.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Error"
      BadGateway:
        description: The model provider failed or could not be reached.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Error"
      ServiceUnavailable:
        description: The server cannot take the request now. Try again later.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Error"

  - target: $.paths.*[?@.operationId && !@.responses['400']].responses
    description: An `include` other than `all` and a malformed path need a refusal.
    update:
      "400":
        $ref: "#/components/responses/BadRequest"

  - target: $.paths.*[?@.requestBody].responses
    description: A body can be too large, or of another media type.
    update:
      "413":
        $ref: "#/components/responses/PayloadTooLarge"
      "415":
        $ref: "#/components/responses/UnsupportedMediaType"

  - target: $.paths.*[?@.operationId].responses
    description: Any operation can meet a fault, a store that is down or a server that is stopping.
    update:
      "500":
        $ref: "#/components/responses/InternalError"
      "503":
        $ref: "#/components/responses/ServiceUnavailable"

  - target: $.paths.*[?@.operationId == 'sendMessage'].responses
    description: The model is another service, whose failure is not the server's own.
    update:
      "502":
        $ref: "#/components/responses/BadGateway"
