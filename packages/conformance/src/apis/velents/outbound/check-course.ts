import { isDeepStrictEqual } from 'node:util';
import { isObject, type JsonObject, valueAt } from '../../../contract/json.ts';
import type { Arrow } from '../../../engine/trial.ts';
import type { WebhookExchange, WebhookHistoryEntry } from '../../../generated/velents/types.gen.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import { outboundSubject } from '../transitions.ts';
import type { Velents, VelentsTrial } from '../types.ts';
import { type EventType, ofType, typeOf } from './events.ts';
import { webhooks } from './rules.ts';

export interface Course {
  operation: string;
  /** One conversation's events, in the order of arrival. */
  events: ReceivedRequest[];
  /** Whether no more will come. */
  final: boolean;
  /** Whether they all match their schemas. */
  sound: boolean;
}

const resultOf = ({ body }: ReceivedRequest, field: string): unknown => valueAt(body, ['result', field]);

/** Checks the order of one conversation's events, and that they tell the same story as its end. */
export async function checkCourse(t: VelentsTrial, { operation, events, final, sound }: Course): Promise<void> {
  const step = (from: string, type: EventType, to: string, check: () => unknown): Promise<unknown> =>
    t.through([outboundSubject, from, type, to] as unknown as Arrow<Velents>, async () => check());
  const received = events.map(typeOf);
  const isOnly = (type: EventType, at: number): boolean =>
    ofType(events, type).length === 1 && received.at(at) === type;
  const wrong = (type: EventType, place: string) => {
    const { length } = ofType(events, type);
    const message = length === 1 ? `${type} was not the ${place} event.` : `${type} came ${length} times.`;
    return { message, received, operation };
  };

  await step('accepted', 'onStarted', 'started', () =>
    t.check(webhooks.started, isOnly('onStarted', 0), wrong('onStarted', 'first')),
  );
  const [end] = ofType(events, 'onEnded');
  if (!end && !final)
    t.undecided('The outbound conversation did not end in time.', 'Raise apis.velents.webhookWaitMs.');
  await step('started', 'onEnded', 'ended', () =>
    t.check(webhooks.ended, isOnly('onEnded', -1), wrong('onEnded', 'last')),
  );
  if (!end || !sound) return;
  // An event that came after the end is out of order too, and that has been told.
  if (received.at(-1) !== 'onEnded') return t.passOver(webhooks.exchanges, webhooks.updates);

  const told = ofType(events, 'onMessage').map((event) => resultOf(event, 'message') as WebhookExchange);
  const history = resultOf(end, 'history') as WebhookHistoryEntry[];
  if (told.length + repliedTo(history).length > 0) {
    await step('started', 'onMessage', 'started', () => {
      const message = exchangeFault(told, history);
      t.check(webhooks.exchanges, !message, { message: message ?? '', expected: history, received: told, operation });
    });
  }
  const updates = ofType(events, 'onUpdate').map(factsOf);
  if (updates.length + Object.keys(factsOf(end)).length > 0) {
    await step('started', 'onUpdate', 'started', () => {
      const message = updateFault(updates, factsOf(end), ofType(events, 'onStarted').map(factsOf)[0]);
      t.check(webhooks.updates, !message, {
        message: message ?? '',
        received: { onUpdate: updates, onEnded: factsOf(end) },
        operation,
      });
    });
  }
}

/** What the customer said and the agent then answered. The document names only the role `agent`. */
function repliedTo(history: WebhookHistoryEntry[]): string[] {
  const isCustomer = (role: string): boolean => /customer|user|contact|client|human/i.test(role);
  return history
    .filter(({ role }, at) => isCustomer(role) && history[at + 1]?.role === 'agent')
    .map(({ message }) => message);
}

/** Several lines in a row may be told as one, so texts are looked for within each other. */
function exchangeFault(told: WebhookExchange[], history: WebhookHistoryEntry[]): string | undefined {
  const overlap = (a: string, b: string): boolean => a.includes(b.trim()) || b.includes(a.trim());
  // The vendor's own example has a history with only the agent's lines. Against such a one, only a repeat shows.
  if (history.length > 0 && history.every(({ role }) => role === 'agent'))
    return new Set(told.map((exchange) => JSON.stringify(exchange))).size < told.length
      ? 'An onMessage is repeated.'
      : undefined;
  const spoken = told.filter(({ customer }) => customer.trim() !== '');
  let at = -1;
  for (const { customer, agent } of spoken) {
    at = history.findIndex(({ role, message }, index) => index > at && role !== 'agent' && overlap(customer, message));
    const answered = history.slice(at).some(({ role, message }) => role === 'agent' && overlap(agent, message));
    if (at < 0 || !(answered || agent.trim() === ''))
      return 'An onMessage is repeated, is out of order, or tells of an exchange that the final history lacks.';
  }
  const untold = repliedTo(history).some((said) => !told.some(({ customer }) => overlap(customer, said)));
  return untold || told.length < repliedTo(history).length
    ? 'An exchange of the final history had no onMessage.'
    : undefined;
}

/** An empty extraction is `[]`, and a key with no value has not been extracted yet. */
function factsOf(event: ReceivedRequest): JsonObject {
  const extraction = resultOf(event, 'extraction');
  return Object.fromEntries(
    Object.entries(isObject(extraction) ? extraction : {}).filter(([, value]) => value !== null && value !== ''),
  );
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
