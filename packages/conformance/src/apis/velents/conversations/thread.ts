import type { Call } from '../../../engine/exchange.ts';
import { broken } from '../../../engine/exchange.ts';
import { asWritten, optional } from '../../../engine/expectation.ts';
import { mangling } from '../../../engine/mangling.ts';
import type { Answer } from '../../../engine/trial.ts';
import type { HistoryMessage } from '../../../generated/velents/types.gen.ts';
import { dataOf, textOf } from '../readings.ts';
import { messages } from '../rules.ts';
import { conversationAt, type Ticket } from '../tickets/ticket.ts';
import type { Velents, VelentsTrial } from '../types.ts';

/** A message that the history has to show. */
export interface Message {
  body: string;
  id?: string;
  createdAt?: string;
  /** Where it came from. One that is `seen` has been in a history already. */
  origin: 'description' | 'sent' | 'seen';
}

/** What is known of a ticket's conversation. Agents may add replies to it at any time. */
export interface Thread {
  ticket: Ticket;
  messages: Message[];
}

export const isAgents = (entry: HistoryMessage): boolean => entry.author?.type === 'agent';

export async function readHistory(t: VelentsTrial, ticket: Ticket): Promise<HistoryMessage[]> {
  const entries = dataOf(t, await t.ok('getHistory', conversationAt(ticket)));
  return entries.some(({ body }) => (body as unknown) === broken) ? t.stop() : entries;
}

export const seen = ({ id, body = '', created_at }: HistoryMessage): Message => ({
  body,
  id: textOf(id),
  createdAt: textOf(created_at),
  origin: 'seen',
});

/** Starts to follow a conversation. If earlier scenarios wrote to it, their messages are taken as they stand. */
export async function threadOf(t: VelentsTrial, ticket: Ticket): Promise<Thread> {
  const { description } = ticket.given;
  const opening: Message[] = description === undefined ? [] : [{ body: description, origin: 'description' }];
  if (ticket.said.length === 0) return { ticket, messages: opening };
  const entries = (await t.trail.aside(() => readHistory(t, ticket))).value;
  const described = [...pairUp(opening, entries).values()];
  const earlier = entries.filter((entry) => !isAgents(entry) && !described.includes(entry));
  return { ticket, messages: [...opening, ...earlier.map(seen)] };
}

export function sending(ticket: Ticket, message: string): Call {
  ticket.said.push(message);
  return { ...conversationAt(ticket), body: { message } };
}

/** Checks Send's answer, and adds the message to what the history has to show. */
export function acknowledge(t: VelentsTrial, thread: Thread, answer: Answer<Velents, 'sendMessage'>): void {
  const { message } = answer.call.body as { message: string };
  const { id, body, conversation_id, created_at } = dataOf(t, answer);
  t.same(
    messages.acknowledged,
    { body: asWritten('message text', message), conversation_id: optional(thread.ticket.conversation) },
    { body, conversation_id },
    'The answer is not the message that was sent.',
  );
  const isNew = textOf(id) === undefined || thread.messages.every((other) => other.id !== id);
  t.check(messages.acknowledged, isNew, { message: 'The message has the id of an earlier one.', received: id });
  thread.messages.push({ body: message, id: textOf(id), createdAt: textOf(created_at), origin: 'sent' });
}

export async function send(t: VelentsTrial, thread: Thread, message: string): Promise<void> {
  acknowledge(t, thread, await t.ok('sendMessage', sending(thread.ticket, message)));
}

/** Ways to recognise a message in a history, the surest first. Ids and authors are optional, and an agent may echo. */
const likenesses: ((message: Message, entry: HistoryMessage) => boolean)[] = [
  ({ id, body }, entry) => id !== undefined && entry.id === id && entry.body === body,
  ({ body }, entry) => entry.body === body && !isAgents(entry),
  ({ id }, entry) => id !== undefined && entry.id === id,
  ({ id, body }, entry) => id === undefined && entry.body === body,
  ({ body }, entry) => !isAgents(entry) && mangling(body, entry.body) !== undefined,
];

/** The entry of the history for each message that has one. */
function pairUp(expected: Message[], entries: HistoryMessage[]): Map<Message, HistoryMessage> {
  const pairs = new Map<Message, HistoryMessage>();
  let free = entries;
  for (const isLike of likenesses) {
    for (const message of expected.filter((candidate) => !pairs.has(candidate))) {
      const entry = free.find((candidate) => isLike(message, candidate));
      if (entry) pairs.set(message, entry);
      free = free.filter((candidate) => candidate !== entry);
    }
  }
  return pairs;
}

/** The messages that a history lacks, the entries that repeat one, and the other entries that are not an agent's. */
export function compare(expected: Message[], entries: HistoryMessage[]) {
  const pairs = pairUp(expected, entries);
  const paired = new Set(pairs.values());
  const others = entries.filter((entry) => !paired.has(entry) && !isAgents(entry));
  const repeated = others.filter((entry) => expected.some(({ body }) => body === entry.body));
  return {
    pairs,
    missing: expected.filter((message) => !pairs.has(message)),
    repeated,
    unknown: others.filter((entry) => !repeated.includes(entry)),
  };
}
