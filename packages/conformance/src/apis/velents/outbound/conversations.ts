import { type JsonObject, values } from '../../../packs/authoring.ts';
import { type Context, marksIn, rule } from '../context.ts';
import { checkCourse, steps } from './course.ts';
import { agentOf, awaitEnd, byConversation, type Order, start, subject, unheard } from './order.ts';
import { checkEcho, checkShape, payloadRules, valuesOf } from './payload.ts';

/** Starts an order's conversations, follows them to their end at the webhook listener, and judges what came. */
async function follow(t: Context, order: Order): Promise<void> {
  const { operation, contacts = [undefined] } = order;
  // With no listener, all that can be seen of an order is that it is accepted.
  if (!t.listeners.webhook) await start(t, order);
  const listener = t.listener('webhook');
  const inbox = listener.open();
  await start(t, order, inbox.url);
  const final = await awaitEnd(t, inbox, contacts.length);
  const events = [...inbox.received];
  // The target is known to reach the listener if it has done so, or if both are on one host.
  const isReachable = () =>
    listener.containing('/inbox/').length > 0 || new URL(listener.url).hostname === new URL(t.config.url).hostname;
  if (events.length === 0 && !(final && isReachable())) unheard(t);

  const unsound = events.filter((event) => !checkShape(t, order, event));
  const conversations = byConversation(events);
  const [expected, received] = [contacts.length, conversations.length];
  if (received === 0 && unsound.length > 0) t.stop();
  // If events are filed under the wrong conversations, no conversation's events make sense.
  const message = `The webhook was told of ${received} conversations, for ${expected} contacts.`;
  if (final || received >= expected) t.expect(received, message).toBe(expected);

  // All contacts have one phone, so only the marks in their values tell their conversations apart.
  const free = new Set(contacts.keys());
  const take = (index = -1): number | undefined => (free.delete(index) ? index : undefined);
  const firstMark = (value: unknown): string | undefined => marksIn(value).sort()[0];
  const recognised = conversations.map((own) => take(contacts.map(firstMark).indexOf(firstMark(own.map(valuesOf)))));
  const agent = await agentOf(t, order.tenant);
  for (const [at, own] of conversations.entries()) {
    const contact = contacts[recognised[at] ?? take([...free][0]) ?? 0];
    for (const event of own) checkEcho(t, order, event, agent, contact);
    await t.attempt(() => checkCourse(t, own, { operation, final, sound: !own.some((one) => unsound.includes(one)) }));
  }
}

const maps = values.dealJsonMaps();
const halves = [maps(), maps()];
const everyValue = (t: Context): JsonObject => Object.assign({}, ...halves.map((half) => t.run.draw(half)));
const plain = (t: Context): JsonObject => ({ order_id: t.unique() });
const rich = (t: Context): JsonObject => ({
  ...plain(t),
  company_name: t.run.draw(values.denseText),
  ...everyValue(t),
});

/** None of these keys is one of an event's own, since which of the two would win is open. */
const extras = (t: Context): Pick<Order, 'body' | 'headers'> => ({
  body: { campaignRef: t.unique(), attempt: 0, test_only: false, details: everyValue(t) },
  headers: { 'X-Turnwise-Ref': t.unique(), Authorization: `Bearer ${t.unique()}`, 'x-turnwise-list': 'a=1; B="2, 3"' },
});

const also = [
  'requests/valid-accepted',
  'values/keys-kept',
  ...payloadRules,
  ...Object.values(steps).map(({ rule }) => rule),
];

const oneConversation = rule({
  id: 'outbound/one-conversation',
  promise: 'A dispatch starts one conversation.',
  operation: 'dispatch',
  harm: 'data',
  also,
  check: (t) => follow(t, { operation: 'dispatch', contacts: [rich(t)], ...extras(t) }),
});

const onePerRow = rule({
  id: 'outbound/one-conversation-per-row',
  promise: 'Each row of a batch gets a conversation of its own.',
  operation: 'createBatch',
  harm: 'data',
  also,
  async check(t) {
    const contacts = [{ ...rich(t), first_only: t.unique() }, undefined, plain(t)];
    await follow(t, { operation: 'createBatch', contacts, ...extras(t) });
  },
});

export const conversationRules = [
  oneConversation,
  onePerRow,
  // Another agent, the other channel and no extras, to show what is left over from other orders.
  rule({
    id: 'outbound/bare',
    of: oneConversation,
    also,
    check: (t) => follow(t, { operation: 'dispatch', tenant: t.config.tenants[1]?.agentToken ? 1 : 0, voice: true }),
  }),
  rule({
    id: 'outbound/large-batch',
    of: onePerRow,
    also,
    async check(t) {
      const contacts = Array.from({ length: 27 }, () => plain(t));
      if (t.config.disposable) await follow(t, { operation: 'createBatch', voice: true, contacts });
    },
  }),
];

export const outboundTransitions = [
  { subject, from: 'none', by: 'dispatch', to: 'accepted', rule: oneConversation },
  { subject, from: 'none', by: 'createBatch', to: 'accepted', rule: onePerRow },
  ...Object.values(steps),
];
