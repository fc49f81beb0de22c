MessageRole:
  type: string
  description: In which capacity a message speaks to the model.
  enum: [user, assistant, system]

ConversationMessageRecord:
  type: object
  description: A document at its place in a conversation.
  properties:
    document_id:
      type: string
      description: The document that holds the text. It also identifies the message.
      example: doc_9pXc4NfG6uJd2Mka
    role:
      $ref: "#/MessageRole"
    content:
      type: string
      nullable: true
      description: The whole text.
      example: My parcel has not arrived.
    position:
      type: integer
      description: Its place in the thread, counted from 0.
    actor_id:
      type: string
      nullable: true
      description: The author, if one was named.
    agent_id:
      type: string
      nullable: true
      description: The agent that wrote it, if it came from `generateConversationMessage`.
    metadata:
      type: object
      nullable: true
      additionalProperties: true
      description: What was sent as `metadata`, unchanged.

ConversationMessagePage:
  type: object
  description: One page of messages.
  properties:
    data:
      type: array
      description: The messages on this page.
      items:
        $ref: "#/ConversationMessageRecord"
    total:
      type: integer
      description: How many there are on all pages together.
    limit:
      type: integer
      description: The page size that was applied.
    offset:
      type: integer
      description: How many come before this page.

AddConversationMessageRequest:
  type: object
  description: A message to store.
  required: [message, role]
  properties:
    message:
      type: string
      description: The text. It reads back as `content`.
    role:
      $ref: "#/MessageRole"
    actor_id:
      type: string
      nullable: true
      description: The author, who from then on counts among the conversation's actors.
    position:
      type: integer
      description: Where to put it, counted from 0. Leave it out to go one past the highest position in use.
    metadata:
      type: object
      nullable: true
      additionalProperties: true
      description: Any JSON object. It is kept exactly as sent, and the model sees it with the message.
