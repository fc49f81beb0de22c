# The vendor's two documents each define an ErrorResponse, and only that of the chats requires `error`.

ErrorResponse:
  type: object
  description: Why a conversation operation failed.
  properties:
    error:
      type: string
      description: The reason, for people to read. Branch on the status, as the wording may change.
      example: There is no conversation with this id.

ChatErrorResponse:
  type: object
  description: Why a chat operation failed.
  required: [error]
  properties:
    error:
      type: string
      description: The reason, for people to read. Branch on the status, as the wording may change.
      example: There is no chat with this id.
