import type { JsonObject } from '../../../contract/json.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import { marksIn } from '../readings.ts';
import type { VelentsTrial } from '../types.ts';
import { agentOf } from './agent.ts';
import { checkCourse } from './check-course.ts';
import { checkEcho, checkShape, valuesOf } from './check-payload.ts';
import { awaitEnd, byConversation, isReachable } from './events.ts';
import { outbound } from './rules.ts';
import { type Order, start } from './start.ts';

/** Starts an order's conversations, follows them to their end at the webhook listener, and judges what came. */
export async function follow(t: VelentsTrial, order: Order): Promise<void> {
  const { operation, contacts } = order;
  t.need(t.target.sandboxPhone, 'sandboxPhone');
  const inbox = t.listener('webhook').open();
  await start(t, order, inbox.url);
  const final = await awaitEnd(t, inbox, contacts.length);
  const events = [...inbox.received];
  if (events.length === 0 && !(final && isReachable(t)))
    t.undecided(
      'No event reached the webhook listener.',
      'Check that the target can reach listeners.webhook, or take that listener out of the config.',
    );

  const unsound = events.filter((event) => !checkShape(t, order, event));
  const conversations = byConversation(events);
  if (conversations.length === 0 && unsound.length > 0) t.stop();
  if (final || conversations.length >= contacts.length) {
    const rule = operation === 'dispatch' ? outbound.oneConversation : outbound.onePerRow;
    const [expected, received] = [contacts.length, conversations.length];
    const message = `The webhook was told of ${received} conversations, for ${expected} contacts.`;
    // If events are filed under the wrong conversations, no conversation's events make sense.
    if (!t.check(rule, received === expected, { message, expected, received })) t.stop();
  }

  const agent = await agentOf(t, order.tenant);
  for (const [own, values] of withContacts(t, conversations, contacts)) {
    for (const event of own) checkEcho(t, order, event, { agent, values });
    const sound = own.every((event) => !unsound.includes(event));
    await t.attempt(() => checkCourse(t, { operation, events: own, final, sound }));
  }
}

/** Each conversation with its contact's values. All have one phone, so only the marks in the values tell them apart. */
function withContacts(
  t: VelentsTrial,
  conversations: ReceivedRequest[][],
  contacts: Order['contacts'],
): [ReceivedRequest[], JsonObject | undefined][] {
  const free = new Set(contacts.keys());
  const take = (index: number | undefined): number | undefined =>
    index !== undefined && free.delete(index) ? index : undefined;
  const firstMark = (value: unknown): string | undefined => marksIn(t, value).sort()[0];
  const marks = contacts.map(firstMark);
  const recognised = conversations.map((events) => take(marks.indexOf(firstMark(events.map(valuesOf)))));
  return conversations.map((events, at) => [events, contacts[recognised[at] ?? take([...free][0]) ?? 0]]);
}
