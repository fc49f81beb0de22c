openapi: 3.1.0
info:
  title: Elva
  version: 1.0.0
  description: >-
    Talk to a company's agents. The server remembers each conversation and runs the agent's tools itself, so a turn
    needs only the conversation's id and what the user says next. A conversation is active until you end it.
  license:
    name: MIT
    identifier: MIT
servers:
  - url: /
    description: Wherever your deployment runs.
security:
  - companyApiKey: []
tags:
  - name: Conversations
    description: Starting, reading, changing and ending a conversation.
  - name: Messages
    description: Adding to a conversation, with or without a reply.
paths:
  /api/v1/conversations:
    $ref: paths/conversations.yaml
  /api/v1/conversations/{conversationId}:
    $ref: paths/conversation.yaml
  /api/v1/conversations/{conversationId}/messages:
    $ref: paths/messages.yaml
  /api/v1/conversations/{conversationId}/manual:
    $ref: paths/manual.yaml
  /api/v1/conversations/{conversationId}/metadata:
    $ref: paths/metadata.yaml
  /api/v1/conversations/{conversationId}/end:
    $ref: paths/end.yaml
components:
  securitySchemes:
    companyApiKey:
      type: http
      scheme: bearer
      bearerFormat: be_ and 64 hex digits
      description: A company's key. The server keeps only its hash, and refuses it from the moment that it is revoked.
