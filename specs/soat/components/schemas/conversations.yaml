ConversationRecord:
  type: object
  description: A thread of messages within a project.
  properties:
    id:
      type: string
      description: Identifies the conversation in paths.
      example: conv_5tRb1YqK8wLs3Fne
    project_id:
      type: string
      description: The project that owns it.
      example: proj_4gEy6AoD1iZr8Wtu
    name:
      type: string
      nullable: true
      description: The label that it was given, if any.
    status:
      $ref: "#/ConversationStatus"
    actor_id:
      type: string
      nullable: true
      description: The actor that it was started for, if any.
    created_at:
      type: string
      format: date-time
      description: When it was started.
    updated_at:
      type: string
      format: date-time
      description: When it last changed.

ConversationStatus:
  type: string
  description: Whether a conversation is still going on. A closed one can be opened again.
  enum: [open, closed]

ConversationPage:
  type: object
  description: One page of conversations.
  properties:
    data:
      type: array
      description: The conversations on this page.
      items:
        $ref: "#/ConversationRecord"
    total:
      type: integer
      description: How many there are on all pages together.
    limit:
      type: integer
      description: The page size that was applied.
    offset:
      type: integer
      description: How many come before this page.

CreateConversationRequest:
  type: object
  description: How a conversation starts. With a project key, an empty object will do.
  properties:
    project_id:
      type: string
      description: The project to put it in. A JWT needs this, and a project key does not.
    status:
      type: string
      description: The status to start in.
      enum: [open, closed]
      default: open
    name:
      type: string
      nullable: true
      description: A label for people to read.
    actor_id:
      type: string
      nullable: true
      description: The actor that the conversation is for, such as a customer.

UpdateConversationRequest:
  type: object
  description: The status to move a conversation to.
  required: [status]
  properties:
    status:
      $ref: "#/ConversationStatus"

Tags:
  type: object
  description: Labels of your own choosing. Each key has one string value.
  additionalProperties:
    type: string
  example:
    topic: delivery
    priority: high
