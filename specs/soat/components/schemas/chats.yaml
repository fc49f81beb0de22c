Chat:
  type: object
  description: Saved settings for completions. It holds no messages.
  properties:
    id:
      type: string
      description: Identifies the chat in paths.
      example: cht_2dHv7CmS9xBz6Ugo
    project_id:
      type: string
      description: The project that owns it.
    ai_provider_id:
      type: string
      description: The provider that its completions go to.
    name:
      type: string
      nullable: true
      description: The label that it was given, if any.
      example: Returns desk
    system_message:
      type: string
      nullable: true
      description: Goes to the model with each completion that brings no system message of its own.
    model:
      type: string
      nullable: true
      description: The model for requests that name none. When null, the provider's default applies.
    created_at:
      type: string
      format: date-time
      description: When it was made.
    updated_at:
      type: string
      format: date-time
      description: When it last changed.

CreateChatRequest:
  type: object
  description: The settings to save.
  required: [ai_provider_id]
  properties:
    ai_provider_id:
      type: string
      description: The provider that completions will go to.
    project_id:
      type: string
      description: The project to put it in. Only a JWT whose user has several projects needs this.
    name:
      type: string
      description: A label for people to read.
    system_message:
      type: string
      description: Goes to the model with each completion that brings no system message of its own.
    model:
      type: string
      description: A model to use instead of the provider's default.
