import type { SoatConfig } from '../../config/apis/soat.ts';
import { valueAt } from '../../contract/json.ts';
import type { Footprint, Sighting } from '../../engine/made.ts';

const created: Record<string, string | undefined> = {
  createConversation: 'conversation',
  createChat: 'chat',
  createChatActor: 'actor',
};

function sighting(kind: string, record: unknown, { tenants }: SoatConfig): Sighting {
  // The key of the project that it landed in can delete it, whichever credential made it.
  const owner = tenants.findIndex(({ projectId }) => projectId && projectId === valueAt(record, ['project_id']));
  const [id, createdAt] = [valueAt(record, ['id']), valueAt(record, ['created_at'])];
  return { kind, id, createdAt, tenant: owner >= 0 ? owner : undefined };
}

export const footprint: Footprint<SoatConfig> = {
  kinds: {
    conversation: {
      undo: (id) => ({ operation: 'deleteConversation', path: { conversation_id: id } }),
      listing: {
        operation: 'listConversations',
        from: (offset) => ({ offset }),
        rows: (body) => valueAt(body, ['data']),
        total: (body) => valueAt(body, ['total']),
        label: 'name',
        sighting: (row, target) => sighting('conversation', row, target),
        contents: (id) => ({ operation: 'listConversationMessages', path: { conversation_id: id } }),
      },
    },
    chat: {
      undo: (id) => ({ operation: 'deleteChat', path: { chat_id: id } }),
      listing: {
        operation: 'listChats',
        rows: (body) => body,
        label: 'name',
        sighting: (row, target) => sighting('chat', row, target),
      },
    },
    actor: { stays: 'These documents have no operation that deletes an actor.' },
    message: {},
  },
  creates: ({ id }) => created[id],
  made({ operation, body }, target) {
    if (operation.id === 'addConversationMessage') return [{ kind: 'message', id: valueAt(body, ['document_id']) }];
    const kind = created[operation.id];
    return kind ? [sighting(kind, body, target)] : [];
  },
  // Each message is stored as a document, which the vendor does not promise to delete with its conversation.
  sideEffects({ operation, body }) {
    const replied = operation.id === 'generateConversationMessage' && valueAt(body, ['status']) === 'completed';
    return replied || operation.id === 'addConversationMessage' ? ['document'] : [];
  },
};
