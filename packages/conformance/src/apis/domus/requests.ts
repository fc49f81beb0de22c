import { randomUUID } from 'node:crypto';
import type { JsonObject } from '../../contract/json.ts';
import type { Call } from '../../engine/exchange.ts';
import type { ContentBlock, ModelMessage } from '../../generated/domus/types.gen.ts';
import type { Caller } from './callers.ts';
import type { Request } from './types.ts';

/** A conversation, and who asks about it. */
export interface Place {
  id: string;
  as: Caller;
}

export const timezone = 'Asia/Shanghai';
export const maxLimit = 100;
export const defaultLimit = 20;

export const textBlock = (content: string): ContentBlock => ({ id: randomUUID(), type: 'text', content });

/** Without an id, it starts a conversation. */
export function sending(
  { id, as }: { id?: string | null; as: Caller },
  contents: ContentBlock[],
  fields: JsonObject = {},
): Request<'sendChatMessage'> {
  const metadata = { client_instance_id: 'turnwise', source: 'chat' };
  const body = { conversation_id: id, contents, metadata, stream_enabled: false, ...fields };
  return ['sendChatMessage', { ...as, headers: { 'X-Timezone': timezone, ...as.headers }, body }];
}

export const listing = (as: Caller, query: JsonObject = {}): Request<'listChatConversations'> => [
  'listChatConversations',
  { ...as, query },
];

export const readingHistory = ({ id, as }: Place, query: JsonObject = {}): Request<'getChatConversationHistory'> => [
  'getChatConversationHistory',
  { ...as, path: { id }, query },
];

export const titling = ({ id, as }: Place): Request<'generateChatConversationTitle'> => [
  'generateChatConversationTitle',
  { ...as, path: { id } },
];

export const interrupting = ({ id, as }: Place, turn: string): Request<'interruptChatTurn'> => [
  'interruptChatTurn',
  { ...as, path: { id: turn }, body: { conversation_id: id, turn_id: turn } },
];

export const suggesting = ({ id, as }: Place, turn: string): Request<'getChatTurnSuggestions'> => [
  'getChatTurnSuggestions',
  { ...as, path: { id: turn }, query: { conversation_id: id } },
];

export const choosingConversation = (as: Caller): Request<'getOrCreateVoiceConversationID'> => [
  'getOrCreateVoiceConversationID',
  as,
];

export const readingRounds = ({ id, as }: Place, limit?: number): Request<'getVoiceAgentMessages'> => [
  'getVoiceAgentMessages',
  { ...as, query: { 'conversation-id': id, limit } },
];

export const adding = (
  { id, as }: Place,
  messages: ModelMessage[],
  fields: JsonObject = {},
): Request<'addVoiceAgentMessagesLLMF'> => [
  'addVoiceAgentMessagesLLMF',
  { ...as, body: { conversation_id: id, source: 'voice', title: 'turnwise', model_messages: messages, ...fields } },
];

export const appending = (
  { id, as }: Place,
  turn: string,
  message: ModelMessage,
): Request<'updateVoiceAgentTurnMessagesLLMF'> => [
  'updateVoiceAgentTurnMessagesLLMF',
  { ...as, body: { conversation_id: id, turn_id: turn, model_message: message } },
];

/** The same request with more said about it. */
export const amended = <R extends Request>([operation, call]: R, change: Call): R =>
  [operation, { ...call, ...change, headers: { ...call.headers, ...change.headers } }] as R;
