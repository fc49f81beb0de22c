import { isDeepStrictEqual } from 'node:util';
import type { WebhookExchange, WebhookHistoryEntry } from '../../../generated/velents/types.gen.ts';
import { type Details, isObject, type JsonObject, type ReceivedRequest, valueAt } from '../../../packs/authoring.ts';
import { type Context, rule, schemas } from '../context.ts';
import { ofType, subject, typeOf } from './order.ts';

const started = rule({
  id: 'webhooks/started-once-and-first',
  promise: '`onStarted` comes once, before every other event of its conversation.',
  pointer: `${schemas}/WebhookStarted`,
});
const exchanges = rule({
  id: 'webhooks/message-per-exchange',
  promise: '`onMessage` comes once for each exchange of the final history, in its order.',
  pointer: `${schemas}/WebhookMessage`,
});
const updated = rule({
  id: 'webhooks/update-per-extraction',
  promise: '`onUpdate` comes when something new was extracted, and `onEnded` has all of it.',
  pointer: `${schemas}/WebhookUpdate`,
});
const ended = rule({
  id: 'webhooks/ended-once-and-last',
  promise: '`onEnded` comes once, after every other event of its conversation.',
  pointer: `${schemas}/WebhookEnded`,
});

/** Once it is accepted, a conversation moves on by itself, and each event tells of a step. */
export const steps = {
  onStarted: { subject, from: 'accepted', by: 'onStarted', to: 'started', rule: started },
  onMessage: { subject, from: 'started', by: 'onMessage', to: 'started', rule: exchanges },
  onUpdate: { subject, from: 'started', by: 'onUpdate', to: 'started', rule: updated },
  onEnded: { subject, from: 'started', by: 'onEnded', to: 'ended', rule: ended },
};
type Step = typeof steps.onStarted;

const resultOf = ({ body }: ReceivedRequest, field: string): unknown => valueAt(body, ['result', field]);

/**
 * Checks the order of one conversation's events, and that they tell the same story as its end. `final`: no more will
 * come. `sound`: they all match their schemas.
 */
export async function checkCourse(
  t: Context,
  events: ReceivedRequest[],
  { operation, final, sound }: { operation: string; final: boolean; sound: boolean },
): Promise<void> {
  const take = ({ from, by, to, rule }: Step, fault: string | undefined, shown: Details) =>
    t.through([subject, from, by, to], async () => t.verify(!fault, fault, { rule, operation, ...shown }));
  const received = events.map(typeOf);
  function takeOnce(step: Step, place: 'first' | 'last') {
    const { length } = ofType(events, step.by);
    const misplaced =
      received.at(place === 'first' ? 0 : -1) === step.by ? undefined : `${step.by} was not the ${place} event.`;
    return take(step, length === 1 ? misplaced : `${step.by} came ${length} times.`, { received });
  }

  await takeOnce(steps.onStarted, 'first');
  const [end] = ofType(events, 'onEnded');
  if (!end && !final)
    t.undecided('The outbound conversation did not end in time.', 'Raise apis.velents.webhookWaitMs.');
  await takeOnce(steps.onEnded, 'last');
  if (!end || !sound) return;
  // An event that came after the end is out of order too, and that has been told.
  if (received.at(-1) !== 'onEnded') return t.passOver(exchanges, updated);

  const told = ofType(events, 'onMessage').map((event) => resultOf(event, 'message') as WebhookExchange);
  const history = resultOf(end, 'history') as WebhookHistoryEntry[];
  if (told.length + repliedTo(history).length > 0)
    await take(steps.onMessage, exchangeFault(told, history), { expected: history, received: told });
  const [onUpdate, onEnded] = [ofType(events, 'onUpdate').map(factsOf), factsOf(end)];
  const fault = updateFault(onUpdate, onEnded, ofType(events, 'onStarted').map(factsOf)[0]);
  if (onUpdate.length + Object.keys(onEnded).length > 0)
    await take(steps.onUpdate, fault, { received: { onUpdate, onEnded } });
}

/** What the customer said and the agent then answered. The document names only the role `agent`. */
const repliedTo = (history: WebhookHistoryEntry[]): string[] =>
  history
    .filter(({ role }, at) => /customer|user|contact|client|human/i.test(role) && history[at + 1]?.role === 'agent')
    .map(({ message }) => message);

/** Several lines in a row may be told as one, so texts are looked for within each other. */
function exchangeFault(told: WebhookExchange[], history: WebhookHistoryEntry[]): string | undefined {
  const overlap = (a: string, b: string): boolean => a.includes(b.trim()) || b.includes(a.trim());
  // The vendor's own example has a history with only the agent's lines. Against such a one, only a repeat shows.
  if (history.length > 0 && history.every(({ role }) => role === 'agent'))
    return new Set(told.map((one) => JSON.stringify(one))).size < told.length ? 'An onMessage is repeated.' : undefined;
  let at = -1;
  for (const { customer, agent } of told.filter(({ customer }) => customer.trim() !== '')) {
    at = history.findIndex(({ role, message }, index) => index > at && role !== 'agent' && overlap(customer, message));
    const answered = history.slice(at).some(({ role, message }) => role === 'agent' && overlap(agent, message));
    if (at < 0 || !(answered || agent.trim() === ''))
      return 'An onMessage is repeated, is out of order, or tells of an exchange that the final history lacks.';
  }
  const said = repliedTo(history);
  const untold = told.length < said.length || said.some((one) => !told.some(({ customer }) => overlap(customer, one)));
  return untold ? 'An exchange of the final history had no onMessage.' : undefined;
}

/** An empty extraction is `[]`, and a key with no value has not been extracted yet. */
function factsOf(event: ReceivedRequest): JsonObject {
  const extraction = resultOf(event, 'extraction');
  const entries = Object.entries(isObject(extraction) ? extraction : {});
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== ''));
}

/** An update may hold all that is known or only what is new, and may correct an earlier one. */
function updateFault(updates: JsonObject[], atEnd: JsonObject, atStart: JsonObject = {}): string | undefined {
  let known: JsonObject = {};
  for (const update of updates) {
    if (isDeepStrictEqual({ ...known, ...update }, known)) return 'An onUpdate has nothing new.';
    known = { ...known, ...update };
  }
  if (Object.keys(atEnd).some((key) => !(key in known || key in atStart)))
    return 'Something was extracted with no onUpdate.';
  return Object.keys(known).some((key) => !(key in atEnd)) ? 'onEnded lacks something that was extracted.' : undefined;
}
