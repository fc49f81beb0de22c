get:
  operationId: getConversationTags
  tags: [Conversations]
  summary: Read the tags
  description: Reads the conversation's whole tag map.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  responses:
    "200":
      description: Every tag.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/Tags
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound

put:
  operationId: replaceConversationTags
  tags: [Conversations]
  summary: Replace the tags
  description: Makes the body the whole tag map. Tags that it does not name are dropped, so `{}` clears them.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/Tags
        example:
          topic: delivery
  responses:
    "200":
      description: Every tag after the change.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/Tags
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound

patch:
  operationId: mergeConversationTags
  tags: [Conversations]
  summary: Add or change tags
  description: Sets the tags that the body names, and keeps the others.
  parameters:
    - $ref: ../components/parameters.yaml#/ConversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/Tags
        example:
          priority: high
  responses:
    "200":
      description: Every tag after the change.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/Tags
    "401":
      $ref: ../components/responses/conversations.yaml#/Unauthorized
    "403":
      $ref: ../components/responses/conversations.yaml#/Forbidden
    "404":
      $ref: ../components/responses/conversations.yaml#/NotFound
