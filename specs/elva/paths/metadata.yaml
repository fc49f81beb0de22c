patch:
  operationId: updateConversationMetadata
  tags: [Conversations]
  summary: Swap the metadata
  description: >-
    Makes `metadata` all that the conversation has: despite the method, keys that you leave out are dropped. The
    conversation's system message changes only if you send one. The agent sees both from the next turn on, and does
    not answer now.
  parameters:
    - $ref: ../components/parameters.yaml#/conversationId
  requestBody:
    required: true
    content:
      application/json:
        schema:
          $ref: ../components/schemas/conversations.yaml#/UpdateConversationMetadataRequest
        example:
          metadata:
            plan: business
  responses:
    "200":
      description: The metadata after the change.
      content:
        application/json:
          schema:
            $ref: ../components/schemas/conversations.yaml#/UpdatedMetadata
    "400":
      $ref: ../components/responses.yaml#/BadRequest
    "401":
      $ref: ../components/responses.yaml#/Unauthorized
    "403":
      $ref: ../components/responses.yaml#/Forbidden
    "404":
      $ref: ../components/responses.yaml#/NotFound
    "409":
      $ref: ../components/responses.yaml#/ConversationEnded
