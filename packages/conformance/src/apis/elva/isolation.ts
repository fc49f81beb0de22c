import type { Call } from '../../engine/exchange.ts';
import { requests } from '../../engine/shared-rules.ts';
import { newConversation } from './model/conversation.ts';
import { addManual, end } from './model/writes.ts';
import type { ElvaOperation, ElvaScenario } from './types.ts';

const everyOperation: [ElvaOperation, Call][] = [
  ['getConversation', {}],
  ['getConversation', { query: { include: 'all' } }],
  ['sendMessage', { body: { message: 'Say hello.', stream: true } }],
  ['addManualMessage', { body: { message: 'A note.' } }],
  ['updateConversationMetadata', { body: { metadata: {}, customSystemMessage: 'Be brief.' } }],
  ['endConversation', {}],
];

/** The derived requests try a fresh conversation. This one has content, was read by its owner, and may have ended. */
const foreign = (state: 'active' | 'ended'): ElvaScenario => ({
  id: `isolation/${state}`,
  rules: [requests.foreignIdRefused],
  async run(t) {
    t.tenant(1);
    const mark = t.mark();
    const conversation = await newConversation(t, { fields: { metadata: { run: mark } } });
    await addManual(t, conversation, { message: mark });
    if (state === 'ended') await end(t, conversation);
    for (const [at, [operation, call]] of everyOperation.entries()) {
      await t.probe(`${operation} ${at}`, async () => {
        const isRead = operation === 'getConversation';
        if (isRead) await t.call(operation, { ...conversation.at, ...call });
        const exchange = await t.call(operation, {
          ...conversation.at,
          ...call,
          tenant: 1,
          about: 'foreign-conversation',
        });
        const statuses = state === 'ended' && call.body ? [403, 409] : [403];
        const what = `another company's ${state} conversation`;
        if (!t.refused(requests.foreignIdRefused, exchange, what, statuses, 'conversation')) return;
        const message = `${operation} refused ${what}, and gave its content away.`;
        t.check(requests.foreignIdRefused, !exchange.text.includes(mark), { message, operation, cause: 'content' });
      });
    }
  },
});

/** The contract takes any string for an id. A column of another type does not. */
const malformedIds: ElvaScenario = {
  id: 'ids/malformed',
  rules: [requests.unknownIdRefused],
  async run(t) {
    const path = { conversationId: `${t.mark()}-é'x` };
    for (const [operation, call] of everyOperation.filter(([, { query }]) => !query)) {
      await t.probe(operation, async () => {
        const exchange = await t.call(operation, { ...call, path, about: 'unknown-conversation', anyRefusal: true });
        const statuses = exchange.status === 400 ? [400] : [404];
        t.refused(requests.unknownIdRefused, exchange, 'an id of an unusual form', statuses, 'conversation');
      });
    }
  },
};

export const isolationScenarios = [foreign('active'), foreign('ended'), malformedIds];
