export {
  type AnyClient,
  type ConversationOf,
  type ConversationSettings,
  openConversation,
} from './open-conversation.ts';
export type {
  BaseConversation,
  Conversation,
  ConversationEvent,
  ConversationMessage,
  DoneEvent,
  SendOptions,
  TextEvent,
  ToolEvent,
} from './types.ts';
