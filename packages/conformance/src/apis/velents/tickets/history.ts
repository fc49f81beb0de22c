import { asWritten, instant, optional, timeOf } from '../../../packs/authoring.ts';
import { type Context, isForeign, prose, rule } from '../context.ts';
import { compare, type Message, readHistory, type Thread, toMessage } from './thread.ts';

export const appended = rule({
  id: 'messages/appended',
  promise: "A sent message is in the history once, as Send's answer had it.",
  operation: 'sendMessage',
  harm: 'data',
});
const fromCustomer = rule({
  id: 'messages/from-customer',
  promise: "The description and sent messages are the customer's.",
  pointer: prose,
});
export const descriptionFirst = rule({
  id: 'history/description-first',
  promise: "A ticket's description is the first message of its conversation.",
  operation: 'createTicket',
  harm: 'data',
});
export const whole = rule({
  id: 'history/whole',
  promise: 'The history has every message, however many there are.',
  operation: 'getHistory',
  harm: 'data',
});
export const ordered = rule({
  id: 'history/in-time-order',
  promise: 'The history is in time order, oldest first.',
  operation: 'getHistory',
});
const ownOnly = rule({
  id: 'history/own-messages-only',
  promise: "The history has no other conversation's message.",
  operation: 'getHistory',
  harm: 'leak',
});
export const historyRules = [appended, fromCustomer, descriptionFirst, whole, ordered, ownOnly];

/** Messages that are stored side by side may get their times and their places in different orders. */
const slackMs = 1000;

/** Holds the history to the thread, which takes on what was read, and gives what is lost. `lossRule` is for new ones. */
export async function checkHistory(
  t: Context,
  thread: Thread,
  lossRule = (_lost: Message[]) => appended,
): Promise<Message[]> {
  const { ticket, messages } = thread;
  const entries = await readHistory(t, ticket);
  const { pairs, missing, repeated, others } = compare(messages, entries);
  const shown = { expected: messages.map(({ body }) => body), received: entries.map(({ body }) => body) };
  const has = (some: Message[], origin: Message['origin']): boolean => some.some((one) => one.origin === origin);

  const kept = !has(messages, 'seen') || t.verify(!has(missing, 'seen'), 'An earlier message is gone.', whole, shown);
  if (kept && has(messages, 'sent'))
    t.verify(!has(missing, 'sent'), 'A sent message is not in the history.', lossRule(missing), shown);
  const description = messages.find(({ origin }) => origin === 'description');
  if (repeated.some(({ body }) => body !== description?.body))
    t.verify(false, 'A message is in the history twice.', appended, shown);

  const places = messages.flatMap((message) => (pairs.has(message) ? entries.indexOf(pairs.get(message) ?? {}) : []));
  const inPlace = places.every((place, at) => place > (places[at - 1] ?? -1));
  const times = entries.map(({ created_at }) => created_at);
  const inTime = times.every((time, at) => !(timeOf(time) < timeOf(times[at - 1]) - slackMs));
  const disorder = inPlace
    ? { message: 'The times of the messages go backwards.', received: times }
    : { message: 'The messages are not in the order of sending.', ...shown };
  const isOrdered = entries.length < 2 || t.verify(inPlace && inTime, ordered, disorder);
  // In a history that is cut or out of order, the description is not first for that reason.
  if (description && isOrdered && missing.every((message) => message === description)) {
    const first = entries.length > 0 && pairs.get(description) === entries[0];
    const message = first
      ? 'The description is in the history twice.'
      : 'The history does not start with the description.';
    t.verify(first && repeated.every(({ body }) => body !== description.body), message, descriptionFirst, shown);
  }

  const strays = others.filter((one) => !repeated.includes(one) && isForeign(one.body, [ticket.given, ticket.said]));
  t.verify(strays.length === 0, "Another conversation's message is in the history.", ownOnly, shown);

  for (const [{ origin, ...known }, { body, id, created_at, author }] of pairs) {
    const rule = { description: descriptionFirst, sent: appended, seen: whole }[origin];
    const altered = { rule, message: 'The history shows the message differently.', cause: 'altered' };
    t.expect.soft({ body, id, created_at }, altered).toEqual({
      body: asWritten('message text', known.body),
      id: known.id ? optional(known.id) : id,
      created_at: known.createdAt ? optional(instant(known.createdAt)) : created_at,
    });
    if (origin === 'seen') continue;
    const mistaken = { message: "The customer's message is shown as an agent's.", operation: 'getHistory' };
    t.expect.soft({ author: author?.type }, fromCustomer, mistaken).toEqual({ author: optional('customer') });
  }
  const known = new Set([...pairs.values(), ...repeated, ...strays]);
  thread.messages = entries.filter((entry) => known.has(entry)).map((entry) => toMessage(entry));
  return missing;
}
