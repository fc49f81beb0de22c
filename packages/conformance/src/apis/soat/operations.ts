import { type ConfigOf, type Pack, type RuleResponse, type Things, valueAt } from '../../packs/authoring.ts';
import { chatOf, conversationOf } from './fields.ts';
import type { Context } from './things.ts';

const sighting =
  (kind: string) =>
  (record: unknown, { tenants }: ConfigOf<'soat'>) => {
    // The key of the project that it landed in can delete it, whichever credential made it.
    const owner = tenants.findIndex(({ projectId }) => projectId && projectId === valueAt(record, ['project_id']));
    const [id, createdAt] = [valueAt(record, ['id']), valueAt(record, ['created_at'])];
    return { kind, id, createdAt, tenant: owner >= 0 ? owner : undefined };
  };

export const kinds: Pack<'soat'>['kinds'] = {
  conversation: {
    undo: (id) => ({ operation: 'deleteConversation', path: { conversation_id: id } }),
    listing: {
      operation: 'listConversations',
      from: (offset) => ({ offset }),
      rows: (body) => valueAt(body, ['data']),
      total: (body) => valueAt(body, ['total']),
      label: 'name',
      sighting: sighting('conversation'),
      contents: (id) => ({ operation: 'listConversationMessages', path: { conversation_id: id } }),
    },
  },
  chat: {
    undo: (id) => ({ operation: 'deleteChat', path: { chat_id: id } }),
    listing: { operation: 'listChats', rows: (body) => body, label: 'name', sighting: sighting('chat') },
  },
  actor: { stays: 'These documents have no operation that deletes an actor.' },
  message: {},
};

const making = (kind: string) => ({
  creates: kind,
  made: ({ body }: RuleResponse, config: ConfigOf<'soat'>) => [sighting(kind)(body, config)],
});

async function record(t: Context, things: Things) {
  const { status, body } = await t.api.getConversation((await conversationOf(t, things)).at).response();
  return { answer: status, status: body?.status, name: body?.name };
}
const messages = async (t: Context, things: Things) =>
  (await t.api.listConversationMessages((await conversationOf(t, things)).at)).data;
const tags = async (t: Context, things: Things) => t.api.getConversationTags((await conversationOf(t, things)).at);
const chat = async (t: Context, things: Things) =>
  (await t.api.getChat((await chatOf(t, things)).at).response()).status;

// Each message is stored as a document, which the vendor does not promise to delete with its conversation.
export const operations: Pack<'soat'>['operations'] = {
  listConversations: { sharedList: true },
  createConversation: making('conversation'),
  updateConversation: { observe: record },
  deleteConversation: { observe: record, consumes: true },
  addConversationMessage: {
    observe: messages,
    made: ({ body }) => [{ kind: 'message', id: valueAt(body, ['document_id']) }],
    leaves: () => ['document'],
  },
  removeConversationMessage: { observe: messages, consumes: true },
  generateConversationMessage: {
    observe: messages,
    spends: ['modelTurns'],
    leaves: ({ body }) => (valueAt(body, ['status']) === 'completed' ? ['document'] : []),
  },
  replaceConversationTags: { observe: tags },
  mergeConversationTags: { observe: tags },
  listChats: { sharedList: true },
  createChat: making('chat'),
  deleteChat: { observe: chat, consumes: true },
  createChatCompletion: { spends: ['modelTurns'] },
  createChatCompletionForChat: { spends: ['modelTurns'] },
  createChatActor: { ...making('actor'), spends: ['actors'] },
};
