ConversationActorRecord:
  type: object
  description: A person or a program that writes messages.
  properties:
    id:
      type: string
      description: What `actor_id` fields refer to.
      example: act_8jUf3PeM7vCa5Qyi
    project_id:
      type: string
      description: The project that owns the actor.
    name:
      type: string
      description: The name to show.
      example: Noor
    type:
      type: string
      description: The kind of actor, in the project's own terms.
      example: customer
    external_id:
      type: string
      description: The actor's id in another system.
      example: crm-2210
    created_at:
      type: string
      format: date-time
      description: When the actor was made.
    updated_at:
      type: string
      format: date-time
      description: When the actor last changed.

CreateChatActorRequest:
  type: object
  description: An actor to make for a chat.
  required: [name]
  properties:
    name:
      type: string
      description: The name to show.
    type:
      type: string
      description: The kind of actor, in your own terms.
    external_id:
      type: string
      description: The actor's id in another system of yours.
    tags:
      $ref: conversations.yaml#/Tags

ChatActor:
  type: object
  description: An actor that was made for a chat.
  properties:
    id:
      type: string
      description: Pass this as `actor_id` to write as the actor.
      example: act_8jUf3PeM7vCa5Qyi
    name:
      type: string
      description: The name to show.
      example: Noor
