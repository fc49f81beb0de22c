delete:
  operationId: removeConversationMessage
  tags: [Conversations]
  summary: Take a message out
  description: Takes one message out of the thread. A document that is not part of this conversation is a 404.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
    - $ref: ../components/parameters.yaml#/DocumentId
  responses:
    "204":
      description: The message is no longer listed.
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
