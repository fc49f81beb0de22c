import { wire } from '../../../engine/shared-rules.ts';
import { checkUpdateTime } from '../../../engine/update-time.ts';
import { state } from '../rules.ts';
import type { Place } from '../things.ts';
import type { SoatScenario } from '../types.ts';

/** What is asked of a conversation that has no message yet. */
export const freshScenario: SoatScenario = {
  id: 'conversations/fresh',
  rules: [state.updatedAt],
  async run(t) {
    const { body: first } = await t.ok('createConversation', { body: { name: t.mark() } });
    const at: Place = { tenant: 0, path: { conversation_id: t.present(first.id, 'id') } };
    const { agentId } = t.tenant();
    if (agentId) {
      // It may be refused or answered, but it is no reason to fail.
      const call = { ...at, body: { agent_id: agentId }, about: 'no-messages', anyRefusal: true };
      await t.probe('generate', () => t.call('generateConversationMessage', call), [wire.noServerError]);
    }
    await t.probe('updated_at', () => {
      const unused = [first];
      let status = first.status;
      return checkUpdateTime(t, state.updatedAt, async () => {
        const made = unused.pop() ?? (await t.ok('createConversation', { body: { name: t.mark() } })).body;
        return {
          createdAt: t.present(made.created_at, 'created_at'),
          async update() {
            status = status === 'closed' ? 'open' : 'closed';
            return t.present(
              (await t.ok('updateConversation', { ...at, body: { status } })).body.updated_at,
              'updated_at',
            );
          },
        };
      });
    });
  },
};
