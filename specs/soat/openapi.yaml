openapi: 3.0.3
info:
  title: SOAT
  version: 1.0.0
  description: >-
    Two modules of one SOAT deployment. A conversation is a stored, ordered thread that actors write in and agents
    answer. A chat is a saved provider, model and system message to run completions with; it keeps no history.
    Both live in projects, next to the actors, documents and AI providers that they refer to.
  license:
    name: MIT
    url: https://opensource.org/license/mit
servers:
  - url: /
    description: Wherever your deployment runs.
security:
  - bearerAuth: []
tags:
  - name: Conversations
    description: Stored threads, with their messages, authors and tags.
  - name: Chats
    description: Completions, from saved settings or from the request alone.
paths:
  /api/v1/conversations:
    $ref: paths/conversations.yaml
  /api/v1/conversations/{conversation_id}:
    $ref: paths/conversation.yaml
  /api/v1/conversations/{conversation_id}/messages:
    $ref: paths/conversation-messages.yaml
  /api/v1/conversations/{conversation_id}/messages/{document_id}:
    $ref: paths/conversation-message.yaml
  /api/v1/conversations/{conversation_id}/generate:
    $ref: paths/conversation-generate.yaml
  /api/v1/conversations/{conversation_id}/actors:
    $ref: paths/conversation-actors.yaml
  /api/v1/conversations/{conversation_id}/tags:
    $ref: paths/conversation-tags.yaml
  /api/v1/chats:
    $ref: paths/chats.yaml
  /api/v1/chats/completions:
    $ref: paths/completions.yaml
  /api/v1/chats/{chat_id}:
    $ref: paths/chat.yaml
  /api/v1/chats/{chat_id}/completions:
    $ref: paths/chat-completions.yaml
  /api/v1/chats/{chat_id}/actors:
    $ref: paths/chat-actors.yaml
components:
  securitySchemes:
    bearerAuth:
      type: http
      scheme: bearer
      description: A project key, which starts with `sk_` and opens one project, or a user's JWT.
