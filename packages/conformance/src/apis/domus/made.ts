import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import type { Footprint, Made } from '../../engine/made.ts';
import type { DomusConfig } from './config.ts';

/** A write that names a conversation may have created it too, rightly or not. The ledger keeps each id once. */
function made({ operation, body }: Exchange): Made[] {
  if (operation.id !== 'sendChatMessage' && operation.id !== 'addVoiceAgentMessagesLLMF') return [];
  const id = (field: string): string => valueAt(body, ['data', field]) as string;
  return [
    { kind: 'conversation', id: id('conversation_id'), stays: 'No operation deletes a conversation.' },
    { kind: 'turn', id: id('turn_id') },
  ];
}

export const footprint: Footprint<DomusConfig> = { made };
