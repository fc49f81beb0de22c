openapi: 3.0.3
info:
  title: Velents
  version: 1.2.1
  license:
    name: MIT
    url: https://opensource.org/license/mit
  description: |
    Velents has two halves, each with its own kind of bearer token.

    An **agent token** starts outbound WhatsApp and voice conversations. Their progress is posted to the caller's
    webhook: `onStarted` once and first, `onMessage` for each exchange, `onUpdate` for each new fact, and `onEnded`
    once and last.

    A **support token** opens and reads tickets and their conversations. Each operation needs the ability in its
    `x-ability`, and allows a token `x-rate-limit` requests a minute. `X-RateLimit-Limit` and `X-RateLimit-Remaining`
    show the allowance, and a 429 has `Retry-After`. Results stand under `data`. Beside the statuses listed with it,
    a support operation may answer 400 to a request that cannot be read, 401, 403, 404, 422, 429 or any 5xx.
servers:
  - url: /
    description: The root of a deployment.
security:
  - agentBearerAuth: []
  - supportBearerAuth: []
tags:
  - name: Agent
    description: What an agent is set up to do.
  - name: Outbound Actions
    description: Conversations that an agent starts by WhatsApp or voice.
  - name: Tenant
    description: Whom a support token belongs to.
  - name: Support Tickets
    description: Support cases.
  - name: Conversations
    description: The messages of a support case.
paths:
  /Integration/Agent:
    $ref: ./paths/agent.yaml
  /Integration/Agent/Values:
    $ref: ./paths/agent-values.yaml
  /Integration/Agent/CsvFile:
    $ref: ./paths/batch-template.yaml
  /Integration/Agent/Batch:
    $ref: ./paths/batch.yaml
  /Integration/Agent/Dispatch:
    $ref: ./paths/dispatch.yaml
  /Company/TenantAuth/me:
    $ref: ./paths/tenant.yaml
  /Company/Support/Tickets:
    $ref: ./paths/tickets.yaml
  /Company/Support/Tickets/{public_id}:
    $ref: ./paths/ticket.yaml
  /Company/Conversation/{Conversation}/Send:
    $ref: ./paths/send.yaml
  /Company/Conversation/{Conversation}/history:
    $ref: ./paths/history.yaml
x-webhooks:
  conversationEvent:
    $ref: ./webhooks/conversation-event.yaml
components:
  securitySchemes:
    agentBearerAuth:
      type: http
      scheme: bearer
      bearerFormat: JWT
      description: The token of one agent. It opens the operations under `/Integration` and no others.
    supportBearerAuth:
      type: http
      scheme: bearer
      bearerFormat: JWT
      description: >-
        A tenant's support token, shaped `<app>_<tenant id>_PersonalAccessToken_<secret>`. It opens those operations
        under `/Company` for which it has the ability.
  responses:
    ValidationError:
      $ref: ./components/responses/ValidationError.yaml
    RateLimitExceeded:
      $ref: ./components/responses/RateLimitExceeded.yaml
    Unauthorized:
      $ref: ./components/responses/Unauthorized.yaml
    Forbidden:
      $ref: ./components/responses/Forbidden.yaml
    NotFound:
      $ref: ./components/responses/NotFound.yaml
    Unprocessable:
      $ref: ./components/responses/Unprocessable.yaml
  schemas:
    WebhookObject:
      $ref: ./components/schemas/WebhookObject.yaml
    BatchRequest:
      $ref: ./components/schemas/BatchRequest.yaml
    DispatchRequest:
      $ref: ./components/schemas/DispatchRequest.yaml
    AgentDetailsResponse:
      $ref: ./components/schemas/AgentDetailsResponse.yaml
    AgentValueKeysResponse:
      $ref: ./components/schemas/AgentValueKeysResponse.yaml
    CreateTicketRequest:
      $ref: ./components/schemas/CreateTicketRequest.yaml
    TicketResponse:
      $ref: ./components/schemas/TicketResponse.yaml
    TicketListResponse:
      $ref: ./components/schemas/TicketListResponse.yaml
    TicketDetailResponse:
      $ref: ./components/schemas/TicketDetailResponse.yaml
    TenantResponse:
      $ref: ./components/schemas/TenantResponse.yaml
    SendMessageRequest:
      $ref: ./components/schemas/SendMessageRequest.yaml
    MessageResponse:
      $ref: ./components/schemas/MessageResponse.yaml
    ConversationHistoryResponse:
      $ref: ./components/schemas/ConversationHistoryResponse.yaml
    ValidationErrorResponse:
      $ref: ./components/schemas/ValidationErrorResponse.yaml
    Ticket:
      $ref: ./components/schemas/Ticket.yaml
    BatchRow:
      $ref: ./components/schemas/BatchRow.yaml
    HistoryMessage:
      $ref: ./components/schemas/HistoryMessage.yaml
    WebhookValues:
      $ref: ./components/schemas/WebhookValues.yaml
    WebhookAgent:
      $ref: ./components/schemas/WebhookAgent.yaml
    WebhookConversation:
      $ref: ./components/schemas/WebhookConversation.yaml
    WebhookExchange:
      $ref: ./components/schemas/WebhookExchange.yaml
    WebhookHistoryEntry:
      $ref: ./components/schemas/WebhookHistoryEntry.yaml
    WebhookStarted:
      $ref: ./components/schemas/WebhookStarted.yaml
    WebhookMessage:
      $ref: ./components/schemas/WebhookMessage.yaml
    WebhookUpdate:
      $ref: ./components/schemas/WebhookUpdate.yaml
    WebhookEnded:
      $ref: ./components/schemas/WebhookEnded.yaml
    WebhookEvent:
      $ref: ./components/schemas/WebhookEvent.yaml
