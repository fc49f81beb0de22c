GenerateConversationMessageRequest:
  type: object
  description: Who answers, and how.
  required: [agent_id]
  properties:
    agent_id:
      type: string
      description: The agent that takes the turn.
    model:
      type: string
      description: A model to use instead of the agent's own, for this turn.
    stream:
      type: boolean
      description: Reserved. The server answers `true` with 501.
    tool_context:
      type: object
      nullable: true
      description: Each entry travels as a header on every tool call that the agent makes in this turn.
      additionalProperties:
        type: string

GenerateConversationMessageResponse:
  description: How a turn came out. `status` tells the two cases apart.
  oneOf:
    - $ref: "#/GenerateConversationMessageCompleted"
    - $ref: "#/GenerateConversationMessageRequiresAction"
  discriminator:
    propertyName: status
    mapping:
      completed: "#/GenerateConversationMessageCompleted"
      requires_action: "#/GenerateConversationMessageRequiresAction"

GenerateConversationMessageCompleted:
  type: object
  description: The agent answered, and its reply is now the last message.
  required: [status, content, message, generation_id, trace_id]
  properties:
    status:
      type: string
      enum: [completed]
    content:
      type: string
      description: The reply. Read it here; `message` holds the same text as it was stored.
      example: Your parcel is due tomorrow.
    message:
      $ref: messages.yaml#/ConversationMessageRecord
    generation_id:
      type: string
      description: Identifies this run of the agent.
    trace_id:
      type: string
      description: Finds this run in the deployment's traces.
    model:
      type: string
      description: The model that wrote the reply.

GenerateConversationMessageRequiresAction:
  type: object
  description: The agent waits for tools that the caller runs. Nothing was stored.
  required: [status, generation_id, trace_id, required_action]
  properties:
    status:
      type: string
      enum: [requires_action]
    generation_id:
      type: string
      description: Identifies the waiting run. Quote it when you hand in the tools' outputs.
    trace_id:
      type: string
      description: Finds this run in the deployment's traces.
    required_action:
      $ref: "#/RequiredAction"

RequiredAction:
  type: object
  description: The tool calls that a turn waits for.
