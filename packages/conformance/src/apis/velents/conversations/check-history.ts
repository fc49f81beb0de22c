import { asWritten, instant, optional } from '../../../engine/expectation.ts';
import type { HistoryMessage } from '../../../generated/velents/types.gen.ts';
import { marksIn, timeOf } from '../readings.ts';
import { history, messages } from '../rules.ts';
import type { VelentsTrial } from '../types.ts';
import { compare, type Message, readHistory, seen, type Thread } from './thread.ts';

export const historyRules = [messages.appended, messages.fromCustomer, ...Object.values(history)];

/** Messages that are stored side by side may get their times and their places in different orders. */
const slackMs = 1000;

/** Reads the history and holds it to the thread, which then takes on what was read. `lossRule` is for a new message. */
export async function checkHistory(t: VelentsTrial, thread: Thread, lossRule = messages.appended): Promise<void> {
  const entries = await readHistory(t, thread.ticket);
  const expected = thread.messages;
  const { pairs, missing, repeated, unknown } = compare(expected, entries);
  const shown = { expected: expected.map(({ body }) => body), received: entries.map(({ body }) => body) };
  const lacks = (origin: Message['origin']): boolean => missing.some((message) => message.origin === origin);
  const has = (origin: Message['origin']): boolean => expected.some((message) => message.origin === origin);

  const kept =
    !has('seen') || t.check(history.whole, !lacks('seen'), { ...shown, message: 'An earlier message is gone.' });
  if (kept && has('sent'))
    t.check(lossRule, !lacks('sent'), { ...shown, message: 'A sent message is not in the history.' });
  const description = expected.find(({ origin }) => origin === 'description');
  const twice = repeated.find(({ body }) => body !== description?.body);
  if (twice) t.check(messages.appended, false, { ...shown, message: 'A message is in the history twice.' });

  const places = expected.flatMap((message) => (pairs.has(message) ? entries.indexOf(pairs.get(message) ?? {}) : []));
  const inPlace = places.every((place, at) => place > (places[at - 1] ?? -1));
  const inTime = entries.every(
    (entry, at) => !(timeOf(entry.created_at) < timeOf(entries[at - 1]?.created_at) - slackMs),
  );
  const ordered =
    entries.length < 2 ||
    t.check(history.ordered, inPlace && inTime, {
      message: inPlace ? 'The times of the messages go backwards.' : 'The messages are not in the order of sending.',
      ...(inPlace ? { received: entries.map(({ created_at }) => created_at) } : shown),
    });
  // In a history that is cut or out of order, the description is not first for that reason.
  if (description && ordered && missing.every((message) => message === description)) {
    const first = entries.length > 0 && pairs.get(description) === entries[0];
    t.check(history.descriptionFirst, first && repeated.every(({ body }) => body !== description.body), {
      ...shown,
      message: first ? 'The description is in the history twice.' : 'The history does not start with the description.',
    });
  }

  const own = marksIn(t, [thread.ticket.given, thread.ticket.said]);
  const strays = unknown.filter(({ body }) => marksIn(t, body).some((mark) => !own.includes(mark)));
  t.check(history.ownOnly, strays.length === 0, {
    ...shown,
    message: "Another conversation's message is in the history.",
  });

  for (const [message, entry] of pairs) checkEntry(t, message, entry);
  const known = new Set([...pairs.values(), ...repeated, ...strays]);
  thread.messages = entries.filter((entry) => known.has(entry)).map(seen);
}

function checkEntry(t: VelentsTrial, { body, id, createdAt, origin }: Message, entry: HistoryMessage): void {
  const rule = { description: history.descriptionFirst, sent: messages.appended, seen: history.whole }[origin];
  const expected = {
    body: asWritten('message text', body),
    id: id ? optional(id) : entry.id,
    created_at: createdAt ? optional(instant(createdAt)) : entry.created_at,
  };
  const received = { body: entry.body, id: entry.id, created_at: entry.created_at };
  t.same(rule, expected, received, { message: 'The history shows the message differently.', cause: 'altered' });
  if (origin === 'seen') return;
  t.same(
    messages.fromCustomer,
    { author: optional('customer') },
    { author: entry.author?.type },
    { message: "The customer's message is shown as an agent's.", operation: 'getHistory' },
  );
}
