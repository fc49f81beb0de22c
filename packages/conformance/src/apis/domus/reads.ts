import { type JsonObject, valueAt } from '../../contract/json.ts';
import { broken, type Exchange } from '../../engine/exchange.ts';
import { like } from '../../engine/expectation.ts';
import type { Rule } from '../../engine/rule.ts';
import type { Conversation, Message, ModelMessageResponse } from '../../generated/domus/types.gen.ts';
import type { Caller } from './callers.ts';
import { ask, dataOf } from './envelope.ts';
import { listing, maxLimit, type Place, readingHistory, readingRounds } from './requests.ts';
import { history, voice } from './rules.ts';
import { exactSequences, shown } from './sequences.ts';
import type { Data, DomusTrial } from './types.ts';

export interface Row extends Omit<Message, 'sequence'> {
  sequence: bigint;
}

/** Its rows are oldest first, whichever way they came. */
export type HistoryPage = Omit<Data<'getChatConversationHistory'>, 'messages'> & { rows: Row[] };

/** How many pages of the list are searched for one conversation. */
const maxPages = 4;

const isBroken = (item: object): boolean => (item as unknown) === broken || Object.values(item).includes(broken);

/** Reads a page of history, and holds it to having an order. Whether that is rising or falling is open. */
export async function readHistory(
  t: DomusTrial,
  place: Place,
  query: JsonObject = { limit: maxLimit },
  rule?: Rule,
): Promise<HistoryPage> {
  const answer = await t.ok(...readingHistory(place, query), rule);
  const { messages, ...page } = dataOf(t, answer);
  if (messages.some(isBroken)) t.stop();
  const exact = exactSequences(answer);
  const given = messages.map((message, at) => ({ ...message, sequence: exact('messages', at, 'sequence') }));
  const rises = (list: Row[]): boolean => list.slice(1).every((row, at) => row.sequence > (list[at] as Row).sequence);
  const rows = rises(given) ? given : given.toReversed();
  const sound = t.check(history.ordered, rises(rows) && new Set(rows.map(({ id }) => id)).size === rows.length, {
    message: 'The messages are out of order, or share an id or a sequence.',
    received: given.map(({ id, sequence }) => ({ id, sequence: shown(sequence) })),
  });
  if (!sound) t.stop();
  if (rows.length > 1 && (query.type ?? 'history') === 'history') {
    t.check(history.oldestFirst, rows === given, { message: 'The newest message comes first.' });
  }
  return { ...page, rows };
}

/** Reads the model messages of a conversation that exists. Without `query.limit`, the server's default holds. */
export async function readRounds(
  t: DomusTrial,
  place: Place,
  query: { limit?: number } = { limit: maxLimit },
): Promise<ModelMessageResponse[]> {
  const data = await ask(t, readingRounds(place, query.limit));
  const { messages, count } = data;
  if (messages.some(isBroken)) t.stop();
  const exists = like({ conversation_id: place.id, conversation_exists: true });
  if (!t.same(voice.exists, exists, data, 'The conversation exists, and is not said to.')) t.stop();
  t.same(voice.count, { count: messages.length }, { count }, 'count is not the number of messages.');
  return messages;
}

/** Reads the list until a page has the conversation. `searched` is false if the list is too long to tell. */
export async function findListed(
  t: DomusTrial,
  id: string,
  as: Caller,
): Promise<{ rows: Conversation[]; searched: boolean }> {
  for (let page = 0, offset = 0; page < maxPages; page++) {
    const { conversations, total_count: total } = await ask(t, listing(as, { limit: maxLimit, offset }));
    const rows = conversations.filter((row) => row.id === id);
    if (rows.length > 0) return { rows, searched: true };
    if (conversations.length < maxLimit && offset + maxLimit >= total) {
      return { rows, searched: offset <= page * maxLimit };
    }
    // The order is open, but a new conversation is likely to be near one end.
    offset = Math.max(offset + maxLimit, total - (maxPages - page - 1) * maxLimit + 1);
  }
  return { rows: [], searched: false };
}

/** The turn that the list shows as active in a conversation. */
export async function activeTurn(t: DomusTrial, { id, as }: Place): Promise<string | undefined> {
  return (await findListed(t, id, as)).rows[0]?.active_turn_id ?? undefined;
}

/** Whether a read of messages gave away neither a message nor that the conversation exists. */
export function showsNothing({ body }: Exchange): boolean {
  const field = (name: string): unknown => valueAt(body, ['data', name]);
  const messages = field('messages');
  return Array.isArray(messages) && messages.length === 0 && !field('conversation_exists') && !field('total_count');
}
