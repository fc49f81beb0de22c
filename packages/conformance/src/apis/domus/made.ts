import type { DomusConfig } from '../../config/apis/domus.ts';
import { valueAt } from '../../contract/json.ts';
import type { Footprint } from '../../engine/made.ts';

const writes = ['sendChatMessage', 'addVoiceAgentMessagesLLMF'];

export const footprint: Footprint<DomusConfig> = {
  kinds: { conversation: { stays: 'No operation deletes a conversation.' }, turn: {} },
  creates({ id }, { body }) {
    const starts = !valueAt(body, ['conversation_id']) || valueAt(body, ['is_new']) === true;
    return writes.includes(id) && starts ? 'conversation' : undefined;
  },
  // A write that names a conversation may have created it too, rightly or not. The ledger keeps each id once.
  made({ operation, body }) {
    if (!writes.includes(operation.id)) return [];
    return [
      { kind: 'conversation', id: valueAt(body, ['data', 'conversation_id']) },
      { kind: 'turn', id: valueAt(body, ['data', 'turn_id']) },
    ];
  },
};
