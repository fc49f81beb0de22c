import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import type { Footprint, Made } from '../../engine/made.ts';
import type { SoatConfig } from './config.ts';

function made({ operation, call, body }: Exchange, { tenants }: SoatConfig): Made[] {
  const id = valueAt(body, [operation.id === 'addConversationMessage' ? 'document_id' : 'id']) as string;
  // The key of the project that it landed in can delete it, whichever credential made it.
  const owner = tenants.findIndex(({ projectId }) => projectId && projectId === valueAt(body, ['project_id']));
  const as =
    owner >= 0
      ? { tenant: owner }
      : { tenant: call.tenant, token: call.about === 'credentials' ? undefined : call.token };
  switch (operation.id) {
    case 'createConversation':
      return [
        {
          kind: 'conversation',
          id,
          undo: { operation: 'deleteConversation', call: { ...as, path: { conversation_id: id } } },
        },
      ];
    case 'createChat':
      return [{ kind: 'chat', id, undo: { operation: 'deleteChat', call: { ...as, path: { chat_id: id } } } }];
    case 'createChatActor':
      return [{ kind: 'actor', id, stays: 'These documents have no operation that deletes an actor.' }];
    case 'addConversationMessage':
      return [{ kind: 'message', id }];
    default:
      return [];
  }
}

export const footprint: Footprint<SoatConfig> = { made };
