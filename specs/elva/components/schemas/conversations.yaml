CreateConversationRequest:
  type: object
  description: The agent to talk to, and what it should know throughout.
  required: [agentId]
  properties:
    agentId:
      type: string
      format: uuid
      description: One of your own company's agents.
    customSystemMessage:
      type: string
      minLength: 1
      maxLength: 8000
      description: Instructions that the model gets on each turn, next to the agent's own prompt and not instead of it.
    metadata:
      type: object
      additionalProperties: true
      description: >-
        Facts that the model gets on each turn, in a system message headed `CONVERSATION METADATA:`. Aim for about
        2 KB at most. `updateConversationMetadata` changes them.

CreatedConversation:
  type: object
  description: A conversation that was just opened.
  properties:
    conversationId:
      type: string
      description: Identifies the conversation in every later call.
    agentId:
      type: string
      format: uuid
      description: The agent that you asked for.
    createdAt:
      type: string
      format: date-time
      description: When it was opened.

Conversation:
  type: object
  description: A conversation with its transcript.
  properties:
    conversationId:
      type: string
      description: The conversation's id.
    agentId:
      type: [string, "null"]
      format: uuid
      description: The agent that answers, or null if there is none.
    status:
      type: [string, "null"]
      description: "`ended` once it is over. The word for a live conversation is up to the deployment."
    createdAt:
      type: [string, "null"]
      format: date-time
      description: When it was opened.
    messages:
      type: array
      description: The transcript, oldest first.
      items:
        $ref: "#/TranscriptMessage"

TranscriptMessage:
  type: object
  description: One entry of a transcript.
  properties:
    role:
      type: string
      enum: [user, assistant, system, tool, admin]
      description: Who speaks. `admin` marks a manual message. `system` and `tool` show only with `include=all`.
    content:
      type: string
      description: The text.
    timestamp:
      type: string
      format: date-time
      description: When it was stored.
    metadata:
      type: object
      description: Who wrote a manual message. The `metadata` that was sent with it need not come back.
      properties:
        username:
          type: string
          description: The operator's name.
        source:
          type: string
          description: How the message came in.

UpdateConversationMetadataRequest:
  type: object
  description: What the agent should know from now on.
  required: [metadata]
  properties:
    metadata:
      type: object
      additionalProperties: true
      description: All of the new metadata. Nothing of the old is kept.
    customSystemMessage:
      type: string
      minLength: 1
      maxLength: 8000
      description: New instructions for every turn. Leave it out to keep the present ones.

UpdatedMetadata:
  type: object
  description: A conversation's metadata after a change.
  properties:
    conversationId:
      type: string
      description: The conversation's id.
    metadata:
      type: object
      additionalProperties: true
      description: What is now stored.
    updatedAt:
      type: string
      format: date-time
      description: When it was changed.

EndedConversation:
  type: object
  description: A conversation that is over.
  properties:
    conversationId:
      type: string
      description: The conversation's id.
    status:
      type: string
      const: ended
