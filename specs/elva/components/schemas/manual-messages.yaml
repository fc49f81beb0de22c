AddManualMessageRequest:
  type: object
  description: An operator's message.
  required: [message]
  properties:
    message:
      type: string
      minLength: 1
      maxLength: 32000
      description: The text.
    username:
      type: string
      minLength: 1
      maxLength: 120
      description: The operator's name. If it is left out or holds only spaces, the name is `admin`.
    metadata:
      type: object
      additionalProperties: true
      description: Facts of your own to keep with the message. The transcript need not show them.

ManualMessageReceipt:
  type: object
  description: Confirms that an operator's message was stored.
  properties:
    conversationId:
      type: string
      description: The conversation's id.
    messageId:
      type: string
      description: The stored message's id.
    addedBy:
      type: string
      description: The name that it was stored under.
    timestamp:
      type: string
      format: date-time
      description: When it was stored.
