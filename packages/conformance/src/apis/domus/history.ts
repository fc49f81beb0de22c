import type { ContentBlock } from '../../generated/domus/types.gen.ts';
import { asWritten, isObject, type JsonObject, like, matches, type RuleRef, valueAt } from '../../packs/authoring.ts';
import { inOrder } from '../overhear.ts';
import { mentions } from './contents.ts';
import { type ChatTurn, type Conversation, nothingElse, type Row, type Spoken, spokenIn } from './model.ts';
import { dataOf, isBroken, maxLimit, type Place, succeed } from './requests.ts';
import { type Context, insist, type Operation, promisesOf } from './rule.ts';

export const [onHistory, onSend] = [promisesOf('getChatConversationHistory'), promisesOf('sendChatMessage')];

/** An answer's result with each sequence as its digits, which `JSON.parse` would round. */
export function exactSequences({ text }: { text: string }): (...path: (string | number)[]) => bigint {
  const exact: unknown = JSON.parse(text.replace(/("(?:ui_message_)?sequence"\s*:\s*)(-?\d+)(?=\s*[,}])/g, '$1"$2"'));
  return (...path) => BigInt(valueAt(exact, ['data', ...path]) as string | number);
}

/** A sequence as a report can hold it. */
export const shown = (sequence: bigint) =>
  Number.isSafeInteger(Number(sequence)) ? Number(sequence) : String(sequence);
const named = ({ id, role, sequence }: Row) => ({ id, role, sequence: shown(sequence) });
const brief = (row: Row) => ({ ...named(row), contents: row.contents });

export const ordered = onHistory('history/ordered', 'Messages come once each, in the order of their sequence.');
export const oldestFirst = onHistory(
  'history/oldest-first',
  'A page of the history mode has its oldest message first.',
  { severity: 'warning' },
);

/** Reads a page, and gives its rows oldest first. Whether they come in rising or in falling order is open. */
export async function readHistory(t: Context, place: Place, query: JsonObject = { limit: maxLimit }, rule?: RuleRef) {
  const answer = await succeed(t, place.history(query), rule);
  const { messages, ...page } = dataOf(t, answer);
  if (messages.some(isBroken)) t.stop();
  const exact = exactSequences(answer);
  const given = messages.map((message, at): Row => ({ ...message, sequence: exact('messages', at, 'sequence') }));
  const rises = (list: Row[]) => list.slice(1).every((row, at) => row.sequence > (list[at] as Row).sequence);
  const rows = rises(given) ? given : given.toReversed();
  const isSound = rises(rows) && new Set(rows.map(({ id }) => id)).size === rows.length;
  const details = { rule: ordered, received: given.map(named) };
  insist(t, isSound, 'The messages are out of order, or share an id or a sequence.', details);
  const isPlain = (query.type ?? 'history') === 'history';
  if (isPlain && rows.length > 1) t.verify(rows === given, 'The newest message comes first.', oldestFirst);
  return { ...page, rows };
}

/** Whether a row is the user's message that holds `mark`. */
export const asks = (mark: string) => (row: Row) => row.role === 'user' && mentions(row.contents, mark);

/** The messages that follow the user's that holds `mark`, up to the next. */
export function answersTo(rows: Row[], mark: string): Row[] {
  const later = rows.slice(rows.findIndex(asks(mark)) + 1);
  const next = later.findIndex(({ role }) => role === 'user');
  return next < 0 ? later : later.slice(0, next);
}

export const total = onHistory('history/total', 'total_count, where given, counts all the messages.');

/** Reads the whole history and holds it to the model. A change to what was read before is laid to `operation`. */
export async function checkHistory(t: Context, conversation: Conversation, operation?: Operation): Promise<void> {
  const { rows, total_count: count } = await readHistory(t, conversation);
  const { settled, doubted, chat, voice } = conversation;
  if (doubted.has('history')) return;
  const kept = rows.filter(({ id }) => settled.some((row) => row.id === id)).map(brief);
  // Whether memory mode stores anything is open.
  const turns = chat.filter(({ via }) => via !== 'memory');
  const marks = [...chat, ...spokenIn(conversation)].map(({ mark }) => mark);
  const isSent = (row: Row) =>
    chat.some(({ messageId }) => messageId === row.id) || marks.some((mark) => asks(mark)(row));
  const strays = rows.filter((row) => row.role === 'user' && !isSent(row)).map(brief);
  const stray = 'History has a message that was not sent to this conversation, or that was refused.';
  const changed = 'Messages that were read before have changed.';
  const agrees =
    t.expect.soft(kept, changed, nothingElse, { operation }).toEqual(settled.map(brief)) &&
    turns.every((turn) => showsMessage(t, rows, turn) && showsReply(t, rows, turn) && showsNamed(t, rows, turn)) &&
    t.verify(strays.length === 0, stray, nothingElse, { received: strays }) &&
    voice.every(({ messages }) => showsVoice(t, rows, messages));
  if (!agrees) doubted.add('history');
  else if (typeof count === 'number' && rows.length < maxLimit && !turns.some(({ running }) => running)) {
    const details = { expected: rows.length, received: count, mustRepeat: true };
    t.verify(count === rows.length, 'total_count is not the number of messages.', total, details);
  }
  conversation.settled = turns.flatMap(({ mark }) => rows.filter(asks(mark)));
}

export const stored = onSend(
  'send/message-in-history',
  'History shows the message once, as it was sent. It or its reply has the returned id and sequence.',
  { harm: 'data' },
);

function showsMessage(t: Context, rows: Row[], { messageId, contents, mark }: ChatTurn): boolean {
  // A server may note things of its own in a block's metadata.
  function withoutAdditions(block: ContentBlock, at: number): ContentBlock {
    const [keys, { metadata }] = [Object.keys(contents[at]?.metadata ?? {}), block];
    if (!isObject(metadata) || !keys.every((key) => Object.hasOwn(metadata, key))) return block;
    return { ...block, metadata: Object.fromEntries(keys.map((key) => [key, metadata[key]])) };
  }
  const found = rows.filter((row) => asks(mark)(row) || (row.id === messageId && row.role === 'user'));
  const received = found.map((row) => brief({ ...row, contents: row.contents.map(withoutAdditions) }));
  // A block's id may be the client's or the server's, so history need not repeat it.
  const blocks = contents.map(({ type, content, metadata }) =>
    like({ type, content: asWritten('block content', content), metadata: asWritten('block metadata', metadata) }),
  );
  const expected = [like({ role: 'user', contents: blocks })];
  return t.expect.soft(received, 'History does not show the message as it was sent.', stored).toEqual(expected);
}

/** The vendor does not say whose message a send names: the user's, or the reply, which may be still to come. */
function showsNamed(t: Context, rows: Row[], { messageId: id, sequence, mark, running }: ChatTurn): boolean {
  if (running && rows.every((row) => row.id !== id)) return true;
  const turn = [...rows.filter(asks(mark)), ...answersTo(rows, mark)];
  const holds = turn.some((row) => row.id === id && row.sequence === sequence);
  const details = { expected: { id, sequence: shown(sequence) }, received: turn.map(named) };
  const message = 'No message of the turn has the id and sequence that the send answered with.';
  return t.verify(holds, message, stored, details);
}

export const replyStored = onSend(
  'send/reply-in-history',
  "History shows a completed turn's reply after the user's message.",
  { harm: 'data' },
);

function showsReply(t: Context, rows: Row[], { mark, reply }: ChatTurn): boolean {
  if (!reply?.length) return true;
  const [answers, expected] = [answersTo(rows, mark), reply.map(({ type, content }) => ({ type, content }))];
  const isShown = (block: JsonObject) =>
    answers.some(({ contents }) => contents.some((one) => matches(like(block), one)));
  const holds = answers.some(({ role }) => role === 'assistant') && expected.every(isShown);
  const details = { expected, received: answers.map(brief) };
  return t.verify(holds, 'History does not show the reply that the send answered with.', replyStored, details);
}

export const voiceShown = onHistory(
  'voice/shown-in-history',
  'A history that shows a voice turn shows what was said in it, by whom, and in its order.',
  { harm: 'data' },
);

/** Whether history shows voice turns at all is open, and so is how it shows tools and appended messages. */
function showsVoice(t: Context, rows: Row[], messages: Spoken[]): boolean {
  const texts = messages.filter(({ segments, appended }) => !appended && segments.every(({ type }) => type === 'text'));
  const marks = texts.map(({ mark }) => mark);
  const found = marks.map((mark) => rows.find(({ contents }) => mentions(contents, mark)));
  if (!found.some(Boolean)) return true;
  const isOwn = ({ role, id }: Spoken, at: number): boolean =>
    found[at]?.role === role && (found[at].id === id || rows.every((row) => row.id !== id));
  const holds = texts.every(isOwn) && inOrder(JSON.stringify(rows.map(({ contents }) => contents)), marks);
  const expected = texts.map(({ id, role, segments }) => ({ id, role, segments }));
  const details = { expected, received: rows.map(brief) };
  return t.verify(holds, 'History shows the voice turn otherwise than it was added.', voiceShown, details);
}

/** For the `also` of a rule that calls `checkHistory`. */
export const historyRules = [stored, replyStored, nothingElse];
