import type { Operations } from '@turnwise/domain/elva';
import { openPoints, type Variation } from '../../vary/variation.ts';

const statusWords = (name: string, words: Record<string, string | null>): Variation<Operations> => ({
  name,
  handlers: {
    async getConversation(_input, original) {
      const reply = await original();
      return { ...reply, body: { ...reply.body, status: words[reply.body.status ?? ''] ?? null } };
    },
  },
});

export const elvaPoints = openPoints<Operations>([
  // Elva makes ids for conversations and messages only, and promises a UUID for neither.
  [{ name: 'elva/short-ids', ids: (ids) => ({ uuid: () => `c${ids.alphanumeric(24).toLowerCase()}` }) }],
  [statusWords('elva/null-status', {})],
  [
    {
      name: 'elva/empty-username',
      requestBodies: { addManualMessage: (body) => (body.username === '' ? { ...body, username: undefined } : body) },
    },
  ],
  [{ name: 'elva/bare-done', event: (event) => [{ ...event, conversationId: undefined }] }],
]);
