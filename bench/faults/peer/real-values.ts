import type { ApiName } from '@turnwise/conformance';
import type { Loose } from '../fault.ts';

/** What a user would tell the peer about a deployment. */
export interface RealValues {
  /** By security scheme. */
  credentials: Record<string, string>;
  /** By the name of a parameter or field. */
  values: Record<string, unknown>;
  /** By operation, for those that use up what they name. */
  spare?: Record<string, Record<string, unknown>>;
}

type Post = (path: string, body: object, headers: Record<string, string>) => Promise<Loose>;

const bearer = (token: string): Record<string, string> => ({ authorization: `Bearer ${token}` });

const makers: Record<ApiName, (post: Post, tenant: Loose, target: Loose) => Promise<RealValues>> = {
  async elva(post, { token, agentId }) {
    const make = async (): Promise<object> => {
      const { conversationId } = await post('/api/v1/conversations', { agentId }, bearer(token));
      return { conversationId };
    };
    return {
      credentials: { companyApiKey: token },
      values: { agentId, url: 'https://127.0.0.1/tool', ...(await make()) },
      spare: { endConversation: { ...(await make()) } },
    };
  },

  async soat(post, { token, projectId, aiProviderId, agentId, actorId }) {
    const make = async (): Promise<Record<string, unknown>> => {
      const conversation = await post('/api/v1/conversations', {}, bearer(token));
      const path = `/api/v1/conversations/${conversation.id}/messages`;
      const message = await post(path, { message: 'Hello', role: 'user', actor_id: actorId }, bearer(token));
      const chat = await post('/api/v1/chats', { ai_provider_id: aiProviderId }, bearer(token));
      return { conversation_id: conversation.id, document_id: message.document_id, chat_id: chat.id };
    };
    const ids = { project_id: projectId, ai_provider_id: aiProviderId, agent_id: agentId, actor_id: actorId };
    return {
      credentials: { bearerAuth: token },
      values: { ...ids, ...(await make()) },
      spare: { deleteConversation: await make(), deleteChat: await make(), removeConversationMessage: await make() },
    };
  },

  async velents(post, { agentToken, supportToken, categoryId }, { sandboxPhone }) {
    const { data } = await post('/Company/Support/Tickets', { subject: 'Help' }, bearer(supportToken));
    return {
      credentials: { agentBearerAuth: agentToken, supportBearerAuth: supportToken },
      values: {
        public_id: data.public_id,
        Conversation: data.conversation_id,
        category_id: categoryId,
        channel_id: 2,
        phone: sandboxPhone,
        link: 'http://127.0.0.1/hook',
      },
    };
  },

  async domus(post, { token, userId, familyId }) {
    const message = {
      contents: [{ id: '1', type: 'text', content: 'Hello' }],
      metadata: { client_instance_id: 'peer', source: 'web' },
      stream_enabled: false,
    };
    const headers = { ...bearer(token), 'x-user-id': userId, 'x-family-id': familyId, 'x-timezone': 'UTC' };
    const { conversation_id, turn_id } = (await post('/api/v1/chat/message/send', message, headers)).data;
    const who = { user_id: userId, family_id: familyId, timezone: 'UTC', 'X-Timezone': 'UTC' };
    return {
      credentials: { bearerAuth: token, userContext: userId, familyContext: familyId },
      values: { ...who, conversation_id, 'conversation-id': conversation_id, id: conversation_id, turn_id },
      spare: { interruptChatTurn: { id: turn_id }, getChatTurnSuggestions: { id: turn_id } },
    };
  },
};

/** Makes real things on the server itself, so that the peer's requests get past 404. */
export function makeRealValues(api: ApiName, url: string, target: Loose): Promise<RealValues> {
  const post: Post = async (path, body, headers) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
    const response = await fetch(url + path, { ...init, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`POST ${path} answered ${response.status}: ${await response.text()}`);
    return response.json();
  };
  return makers[api](post, target.tenants[0], target);
}
