import type { Layer, Loose, Reply, Request } from '../fault.ts';
import { after } from '../layers.ts';

export const list = 'listChatConversations';
export const history = 'getChatConversationHistory';
export const title = 'generateChatConversationTitle';
export const send = 'sendChatMessage';
export const interrupt = 'interruptChatTurn';
export const suggestions = 'getChatTurnSuggestions';
export const choose = 'getOrCreateVoiceConversationID';
export const messages = 'getVoiceAgentMessages';
export const add = 'addVoiceAgentMessagesLLMF';
export const update = 'updateVoiceAgentTurnMessagesLLMF';
export const cards = 'buildVoiceAgentToolCards';
export const context = 'buildVoiceAgentContext';

export const success = (data: Loose): Reply => ({ status: 200, body: { code: 0, message: null, data } });

export const refusal = (status: number): Reply => ({
  status,
  body: { code: status * 100, message: 'Not like that.', data: null },
});

/** Changes the `data` of a success in place. */
export const result = (operations: string | string[], change: (data: Loose, request: Request) => unknown): Layer =>
  after(operations, ({ code, data }, request) => code === 0 && data && change(data, request));

/** The objects in what should be an array of them, in a request that may be invalid. */
export const items = (value: Loose): Loose[] =>
  Array.isArray(value) ? value.filter((item) => typeof item === 'object' && item !== null) : [];

/** The same request with a tenant's credentials. */
export const asTenant = (request: Request, { token, userId, familyId }: Loose): Request => ({
  ...request,
  headers: { ...request.headers, authorization: `Bearer ${token}`, 'x-user-id': userId, 'x-family-id': familyId },
});
