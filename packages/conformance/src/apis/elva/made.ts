import type { ElvaConfig } from '../../config/apis/elva.ts';
import { valueAt } from '../../contract/json.ts';
import type { Footprint } from '../../engine/made.ts';

export const footprint: Footprint<ElvaConfig> = {
  kinds: {
    conversation: {
      undo: (id) => ({ operation: 'endConversation', path: { conversationId: id } }),
      stays: 'Elva keeps ended conversations, and no operation deletes one.',
    },
  },
  creates: ({ id }) => (id === 'createConversation' ? 'conversation' : undefined),
  made: ({ operation, body }) =>
    operation.id === 'createConversation' ? [{ kind: 'conversation', id: valueAt(body, ['conversationId']) }] : [],
};
