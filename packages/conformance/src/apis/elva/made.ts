import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import type { Footprint, Made } from '../../engine/made.ts';
import type { ElvaConfig } from './config.ts';

function made({ operation, call, body }: Exchange): Made[] {
  if (operation.id !== 'createConversation') return [];
  const id = valueAt(body, ['conversationId']) as string;
  const token = call.about === 'credentials' ? undefined : call.token;
  const undo = { operation: 'endConversation', call: { tenant: call.tenant, token, path: { conversationId: id } } };
  return [{ kind: 'conversation', id, undo, stays: 'Elva keeps ended conversations, and no operation deletes one.' }];
}

export const footprint: Footprint<ElvaConfig> = { made };
