import { invalid, Refusal } from '@turnwise/domain';
import { type Operations, records } from '@turnwise/domain/elva';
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
  [statusWords('elva/status-words', { active: 'OPEN', ended: 'CLOSED' }), statusWords('elva/null-status', {})],
  [
    {
      name: 'elva/empty-username',
      requestBodies: { addManualMessage: (body) => (body.username === '' ? { ...body, username: undefined } : body) },
    },
  ],
  [
    {
      name: 'elva/foreign-agent-400',
      handlers: {
        createConversation: ({ body }, original, { store }) =>
          original().catch(async (error) => {
            const isMissing = error instanceof Refusal && error.status === 404;
            if (!isMissing || !(await store.read((db) => db.get(records.agents, body.agentId.toLowerCase()))))
              throw error;
            throw invalid({ in: 'body', field: ['agentId'], problem: 'must name an agent of your company' });
          }),
      },
    },
  ],
  [{ name: 'elva/bare-done', event: (event) => [{ ...event, conversationId: undefined }] }],
]);
