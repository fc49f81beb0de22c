import type { HistoryMessage as Entry, MessageResponse } from '../../../generated/velents/types.gen.ts';
import { asWritten, broken, mangling, optional } from '../../../packs/authoring.ts';
import { type Context, dataOf, rule, textOf } from '../context.ts';
import { at, type Ticket } from './ticket.ts';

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

export const isAgents = (entry: Entry): boolean => entry.author?.type === 'agent';

export const toMessage = ({ id, body = '', created_at }: Entry, origin: Message['origin'] = 'seen'): Message => ({
  body,
  id: textOf(id),
  createdAt: textOf(created_at),
  origin,
});

export async function readHistory(t: Context, ticket: Ticket): Promise<Entry[]> {
  const entries = dataOf(t, await t.api.getHistory(at(ticket)));
  return entries.some(({ body }) => (body as unknown) === broken) ? t.stop() : entries;
}

/** Starts to follow a conversation. If earlier checks wrote to it, their messages are taken as they stand. */
export async function threadOf(t: Context, ticket: Ticket): Promise<Thread> {
  const { description } = ticket.given;
  const opening = description === undefined ? [] : [toMessage({ body: description }, 'description')];
  const entries = ticket.said.length === 0 ? [] : (await t.aside(() => readHistory(t, ticket))).value;
  return { ticket, messages: [...opening, ...compare(opening, entries).others.map((entry) => toMessage(entry))] };
}

export function sending(ticket: Ticket, message: string) {
  ticket.said.push(message);
  return { ...at(ticket), body: { message } };
}

export const acknowledged = rule({
  id: 'messages/acknowledged',
  promise: 'Send answers with the message: its text, its conversation and an id of its own.',
  operation: 'sendMessage',
});

/** Checks Send's answer, and adds the message to what the history has to show. */
export function acknowledge(t: Context, { ticket, messages }: Thread, text: string, answer: MessageResponse): void {
  const { id, body, conversation_id, created_at } = dataOf(t, answer);
  t.expect
    .soft({ body, conversation_id }, 'The answer is not the message that was sent.', acknowledged)
    .toEqual({ body: asWritten('message text', text), conversation_id: optional(ticket.conversation) });
  const isNew = textOf(id) === undefined || messages.every((other) => other.id !== id);
  t.verify(isNew, 'The message has the id of an earlier one.', acknowledged, { received: id });
  messages.push(toMessage({ id, body: text, created_at }, 'sent'));
}

export async function send(t: Context, thread: Thread, text: string): Promise<void> {
  acknowledge(t, thread, text, await t.api.sendMessage(sending(thread.ticket, text)));
}

/** Ways to recognise a message in a history, the surest first. Ids and authors are optional, and an agent may echo. */
const likenesses: ((message: Message, entry: Entry) => boolean)[] = [
  ({ id, body }, entry) => id !== undefined && entry.id === id && entry.body === body,
  ({ body }, entry) => entry.body === body && !isAgents(entry),
  ({ id }, entry) => id !== undefined && entry.id === id,
  ({ id, body }, entry) => id === undefined && entry.body === body,
  ({ body }, entry) => !isAgents(entry) && mangling(body, entry.body) !== undefined,
];

/** The entry for each message that has one, the other entries that are not an agent's, and those that are repeats. */
export function compare(expected: Message[], entries: Entry[]) {
  const pairs = new Map<Message, Entry>();
  let free = entries;
  for (const isLike of likenesses) {
    for (const message of expected.filter((candidate) => !pairs.has(candidate))) {
      const entry = free.find((candidate) => isLike(message, candidate));
      if (entry) pairs.set(message, entry);
      free = free.filter((candidate) => candidate !== entry);
    }
  }
  const others = free.filter((entry) => !isAgents(entry));
  const repeated = others.filter((entry) => expected.some(({ body }) => body === entry.body));
  return { pairs, others, repeated, missing: expected.filter((message) => !pairs.has(message)) };
}
