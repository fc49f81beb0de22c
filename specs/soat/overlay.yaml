overlay: 1.0.0
info:
  title: What Turnwise adds to the SOAT contract
  version: 1.0.0
actions:
  # Response fields that callers depend on

  - target: $.components.schemas.ConversationRecord
    description: Later calls need the id and the project, and a caller acts on the status and sorts by the times.
    update:
      required: [id, project_id, status, created_at, updated_at]

  - target: $.components.schemas['ConversationPage','ConversationMessagePage']
    description: Paging needs the items, and the numbers that say where the next page starts.
    update:
      required: [data, total, limit, offset]

  - target: $.components.schemas.ConversationMessageRecord
    description: A thread cannot be shown without role, text and order, nor a message removed without its id.
    update:
      required: [document_id, role, content, position]

  - target: $.components.schemas.ConversationActorRecord
    description: An author is matched to messages by id, and shown by name.
    update:
      required: [id, name]

  - target: $.components.schemas.Chat
    description: Completions need the id, and every chat has a project, a provider and its times.
    update:
      required: [id, project_id, ai_provider_id, created_at, updated_at]

  - target: $.components.schemas.ChatCompletionResponse
    description: The reply is inside `choices`.
    update:
      required: [choices]

  - target: $.components.schemas.ChatCompletionChoice
    description: A choice without its message holds no reply.
    update:
      required: [message]

  - target: $.components.schemas.ChatCompletionResponseMessage
    description: The caller shows the reply, and sends it back as history.
    update:
      required: [role, content]

  - target: $.components.schemas.ErrorResponse
    description: Every error has its reason, as the errors of the chat operations already do.
    update:
      required: [error]

  # Shapes that the vendor leaves open

  - target: $.components.schemas.RequiredAction
    description: A caller cannot run the tools without knowing where their names and arguments are.
    update:
      description: >-
        The tool calls that a turn waits for. Inferred: SOAT documents this only as an object, so a deployment may
        send other fields.
      required: [type, tool_calls]
      properties:
        type:
          type: string
          enum: [submit_tool_outputs]
        tool_calls:
          type: array
          description: The calls to run.
          items:
            $ref: "#/components/schemas/RequiredToolCall"

  - target: $.components.schemas
    description: One item of `required_action.tool_calls`.
    update:
      RequiredToolCall:
        type: object
        description: "A tool call that the caller must run. Inferred: SOAT does not document its fields."
        required: [id, tool_name, args]
        properties:
          id:
            type: string
            description: Ties the output that you hand in to this call.
          tool_name:
            type: string
            description: The tool to run.
          args:
            type: object
            additionalProperties: true
            description: The arguments that the model chose.

  - target: $.components.schemas.ChatActor
    description: A new actor comes back whole, since no other operation here shows its tags.
    update:
      description: "An actor that was made for a chat. Inferred: SOAT documents no field but `id` and `name`."
      required: [id, name]
      properties:
        project_id:
          type: string
          description: The project that owns the actor, which is the chat's.
        chat_id:
          type: string
          description: The chat that it was made for.
        type:
          type: string
          description: The kind of actor, if one was given.
        external_id:
          type: string
          description: Its id in another system, if one was given.
        tags:
          $ref: "#/components/schemas/Tags"
        created_at:
          type: string
          format: date-time
          description: When the actor was made.
        updated_at:
          type: string
          format: date-time
          description: When the actor last changed.

  # Streams

  - target: $.components.schemas
    description: Stream events get types. A real chunk may hold nothing but its text, so little is required.
    update:
      ChatCompletionStreamEvent:
        description: The JSON of one stream event.
        oneOf:
          - $ref: "#/components/schemas/ChatCompletionChunk"
          - $ref: "#/components/schemas/ChatCompletionStreamError"
      ChatCompletionChunk:
        type: object
        description: >-
          A piece of a reply. Join `choices[0].delta.content` of all pieces to get the text. Inferred: SOAT does not
          document a piece's fields, and these are OpenAI's. The SDK fills in an absent `choices` or `delta` as empty.
        required: [choices]
        properties:
          id:
            type: string
            description: The same on every piece of one reply.
          object:
            type: string
            description: Names this shape, as OpenAI does.
            example: chat.completion.chunk
          created:
            type: integer
            description: When the reply began, in Unix seconds.
          model:
            type: string
            description: The model that writes the reply.
          choices:
            type: array
            description: What this piece adds to each answer.
            items:
              $ref: "#/components/schemas/ChatCompletionChunkChoice"
        example:
          choices:
            - delta: { content: The Nile }
      ChatCompletionChunkChoice:
        type: object
        description: What a piece adds to one answer.
        required: [delta]
        properties:
          index:
            type: integer
            description: Which answer it belongs to.
          delta:
            type: object
            description: The addition.
            properties:
              role:
                type: string
                description: Who speaks. Only the first piece has it, if any.
              content:
                type: string
                description: The next part of the text.
          finish_reason:
            type: string
            nullable: true
            description: Why the model stopped writing. Null or absent until the last piece.
      ChatCompletionStreamError:
        type: object
        description: >-
          The reply failed after the stream had begun, so the text so far is incomplete. Inferred: SOAT does not
          document this event.
        required: [error]
        properties:
          error:
            type: string
            description: The reason, for people to read.

  - target: $.paths.*.*.responses['200'].content['text/event-stream'].schema
    description: The vendor types a whole stream as one string, which makes way for the next action.
    remove: true

  - target: $.paths.*.*.responses['200'].content['text/event-stream']
    description: The schema is that of one event, so that each can be typed and validated. A sentinel ends the stream.
    update:
      x-stream-end: "[DONE]"
      schema:
        $ref: "#/components/schemas/ChatCompletionStreamEvent"

  # Statuses that our server can answer

  - target: $.components.responses
    description: Error bodies for the statuses that the next actions add.
    update:
      PayloadTooLarge:
        description: The body is larger than the server accepts.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ErrorResponse"
      UnsupportedMediaType:
        description: The body was not sent as `application/json`.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ErrorResponse"
      InternalError:
        description: The server failed in a way that it did not expect.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ErrorResponse"
      BadGateway:
        description: The model provider failed or could not be reached.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ErrorResponse"
      ServiceUnavailable:
        description: The server cannot take the request now. Try again later.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ErrorResponse"

  - target: $.paths.*[?@.operationId && !@.responses['400']].responses
    description: Tags that are not strings, a bad `limit` or `offset` and a malformed path need a refusal.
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

  - target: $.paths.*[?match(@.operationId, 'generateConversationMessage|createChatCompletion.*')].responses
    description: The model is another service, whose failure is not the server's own.
    update:
      "502":
        $ref: "#/components/responses/BadGateway"
