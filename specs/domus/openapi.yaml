openapi: 3.0.3
info:
  title: Domus
  version: 1.0.0
  license:
    name: MIT
    url: https://opensource.org/license/mit
  description: |
    Domus is a family's assistant, reached by chat or through a voice agent. Every request acts as one user in one
    family.

    Every answer is an envelope, `{ code, message, data }`. Judge success by `code`, which is 0, and not by the HTTP
    status: only unexpected failures are sure to have a status of their own, 500.
servers:
  - url: /api/v1
    description: The base path on a deployment.
security:
  - bearerAuth: []
    userContext: []
    familyContext: []
tags:
  - name: Chat
    description: Typed conversations with the assistant.
  - name: VoiceAgent
    description: What a voice agent needs to keep its conversations and context here.
paths:
  /chat/conversation/list:
    $ref: ./paths/conversations.yaml
  /chat/conversation/{id}/history:
    $ref: ./paths/history.yaml
  /chat/conversation/{id}/title:generate:
    $ref: ./paths/title.yaml
  /chat/message/send:
    $ref: ./paths/send.yaml
  /chat/turn/{id}/interrupt:
    $ref: ./paths/interrupt.yaml
  /chat/turn/{id}/suggestions:
    $ref: ./paths/suggestions.yaml
  /voice-agent/get-or-create-conversation-id:
    $ref: ./paths/voice-conversation-id.yaml
  /voice-agent/get-messages:
    $ref: ./paths/voice-messages.yaml
  /voice-agent/add-messages-llmf:
    $ref: ./paths/voice-add-messages.yaml
  /voice-agent/update-turn-messages-llmf:
    $ref: ./paths/voice-update-turn.yaml
  /voice-agent/build-tool-cards:
    $ref: ./paths/voice-tool-cards.yaml
  /voice-agent/agent-context:
    $ref: ./paths/voice-agent-context.yaml
components:
  securitySchemes:
    bearerAuth:
      type: http
      scheme: bearer
      bearerFormat: JWT
      description: The user's access token.
    userContext:
      type: apiKey
      in: header
      name: X-User-ID
      description: The id of the token's user. A gateway may set it from the token.
    familyContext:
      type: apiKey
      in: header
      name: X-Family-ID
      description: The family to act in. The user must be a member.
  parameters:
    ConversationIDPath:
      $ref: ./components/parameters/ConversationIDPath.yaml
    TurnIDPath:
      $ref: ./components/parameters/TurnIDPath.yaml
    ConversationIDQuery:
      $ref: ./components/parameters/ConversationIDQuery.yaml
    VoiceConversationIDQuery:
      $ref: ./components/parameters/VoiceConversationIDQuery.yaml
    Limit:
      $ref: ./components/parameters/Limit.yaml
    Offset:
      $ref: ./components/parameters/Offset.yaml
    HistoryType:
      $ref: ./components/parameters/HistoryType.yaml
    BeforeSequence:
      $ref: ./components/parameters/BeforeSequence.yaml
    AfterSequence:
      $ref: ./components/parameters/AfterSequence.yaml
    VoiceRoundsLimit:
      $ref: ./components/parameters/VoiceRoundsLimit.yaml
    XTimezoneHeader:
      $ref: ./components/parameters/XTimezoneHeader.yaml
  responses:
    ErrorEnvelope:
      $ref: ./components/responses/ErrorEnvelope.yaml
  schemas:
    ResponseEnvelope:
      $ref: ./components/schemas/ResponseEnvelope.yaml
    ErrorEnvelope:
      $ref: ./components/schemas/ErrorEnvelope.yaml
    JsonValue:
      $ref: ./components/schemas/JsonValue.yaml
    ContentBlock:
      $ref: ./components/schemas/ContentBlock.yaml
    Conversation:
      $ref: ./components/schemas/Conversation.yaml
    ListConversationsResponse:
      $ref: ./components/schemas/ListConversationsResponse.yaml
    SendMessageRequest:
      $ref: ./components/schemas/SendMessageRequest.yaml
    SendMessageRequestMetadata:
      $ref: ./components/schemas/SendMessageRequestMetadata.yaml
    SendMessageResponse:
      $ref: ./components/schemas/SendMessageResponse.yaml
    SendMessageUsageContext:
      $ref: ./components/schemas/SendMessageUsageContext.yaml
    Message:
      $ref: ./components/schemas/Message.yaml
    ConversationHistoryResponse:
      $ref: ./components/schemas/ConversationHistoryResponse.yaml
    InterruptTurnRequest:
      $ref: ./components/schemas/InterruptTurnRequest.yaml
    GenerateTitleResponse:
      $ref: ./components/schemas/GenerateTitleResponse.yaml
    TurnSuggestionsResponse:
      $ref: ./components/schemas/TurnSuggestionsResponse.yaml
    MessageSegment:
      $ref: ./components/schemas/MessageSegment.yaml
    ToolCall:
      $ref: ./components/schemas/ToolCall.yaml
    ToolResult:
      $ref: ./components/schemas/ToolResult.yaml
    ModelMessage:
      $ref: ./components/schemas/ModelMessage.yaml
    ModelMessageResponse:
      $ref: ./components/schemas/ModelMessageResponse.yaml
    GetOrCreateConversationIDResponse:
      $ref: ./components/schemas/GetOrCreateConversationIDResponse.yaml
    GetMessagesResponse:
      $ref: ./components/schemas/GetMessagesResponse.yaml
    AddMessagesLLMFRequest:
      $ref: ./components/schemas/AddMessagesLLMFRequest.yaml
    AddMessagesLLMFResponse:
      $ref: ./components/schemas/AddMessagesLLMFResponse.yaml
    UpdateTurnMessagesLLMFRequest:
      $ref: ./components/schemas/UpdateTurnMessagesLLMFRequest.yaml
    UpdateTurnMessagesLLMFResponse:
      $ref: ./components/schemas/UpdateTurnMessagesLLMFResponse.yaml
    BuildToolCardsRequest:
      $ref: ./components/schemas/BuildToolCardsRequest.yaml
    BuildToolCardsResponse:
      $ref: ./components/schemas/BuildToolCardsResponse.yaml
    ToolCardContentBlock:
      $ref: ./components/schemas/ToolCardContentBlock.yaml
    BuildAgentContextRequest:
      $ref: ./components/schemas/BuildAgentContextRequest.yaml
    BuildAgentContextResponse:
      $ref: ./components/schemas/BuildAgentContextResponse.yaml
    AgentEnvironment:
      $ref: ./components/schemas/AgentEnvironment.yaml
    AgentChatInfo:
      $ref: ./components/schemas/AgentChatInfo.yaml
    AgentFamilyInfo:
      $ref: ./components/schemas/AgentFamilyInfo.yaml
    AgentFamilyRole:
      $ref: ./components/schemas/AgentFamilyRole.yaml
    AgentUserBrief:
      $ref: ./components/schemas/AgentUserBrief.yaml
