import { isObject } from '../../../contract/json.ts';
import { asWritten, like, matches } from '../../../engine/expectation.ts';
import { inOrder } from '../../../engine/overhear.ts';
import type { ContentBlock } from '../../../generated/domus/types.gen.ts';
import { type Row, readHistory } from '../reads.ts';
import { maxLimit } from '../requests.ts';
import { chat, history, state, voice } from '../rules.ts';
import { mentions } from '../segments.ts';
import { shown } from '../sequences.ts';
import type { DomusOperation, DomusTrial } from '../types.ts';
import { type ChatTurn, type Conversation, chatTurns, isStored, type VoiceTurn, voiceTurns } from './model.ts';

export const historyRules = [chat.stored, chat.replyStored, state.nothingElse];

const brief = ({ id, role, sequence, contents }: Row): object => ({ id, role, sequence: shown(sequence), contents });

/** Reads the whole history and holds it to the model. A change to what was read before is laid to `after`. */
export async function checkHistory(t: DomusTrial, conversation: Conversation, after?: DomusOperation): Promise<Row[]> {
  const { rows, total_count: total } = await readHistory(t, conversation);
  const { settled, doubted } = conversation;
  if (doubted.has('history')) return rows;
  const kept = rows.filter(({ id }) => settled.some((row) => row.id === id));
  const changed = { message: 'Messages that were read before have changed.', operation: after };
  const stored = chatTurns(conversation).filter(isStored);
  const agrees =
    t.same(state.nothingElse, settled.map(brief), kept.map(brief), changed) &&
    stored.every((turn) => showsMessage(t, rows, turn) && showsReply(t, rows, turn) && showsNamed(t, rows, turn)) &&
    showsNoMore(t, rows, conversation) &&
    voiceTurns(conversation).every((turn) => showsVoice(t, rows, turn));
  if (!agrees) doubted.add('history');
  else if (typeof total === 'number' && rows.length < maxLimit && !stored.some(({ running }) => running)) {
    const wrong = { message: 'total_count is not the number of messages.', expected: rows.length, received: total };
    t.check(history.total, total === rows.length, { ...wrong, mustRepeat: true });
  }
  conversation.settled = stored.flatMap(({ mark }) => rows.filter(asks(mark)));
  return rows;
}

/** Whether a row is the user's message that holds `mark`. */
export const asks =
  (mark: string) =>
  ({ role, contents }: Row): boolean =>
    role === 'user' && mentions(contents, mark);

/** The messages that follow the user's that holds `mark`, up to the next. */
export function answersTo(rows: Row[], mark: string): Row[] {
  const later = rows.slice(rows.findIndex(asks(mark)) + 1);
  const next = later.findIndex(({ role }) => role === 'user');
  return next < 0 ? later : later.slice(0, next);
}

function showsMessage(t: DomusTrial, rows: Row[], { messageId, contents, mark }: ChatTurn): boolean {
  const found = rows.filter((row) => asks(mark)(row) || (row.id === messageId && row.role === 'user'));
  // A block's id may be the client's or the server's, so history need not repeat it.
  const blocks = contents.map(({ type, content, metadata }) =>
    like({
      type,
      content: asWritten('block content', content),
      metadata: asWritten('block metadata', metadata ?? undefined),
    }),
  );
  const expected = like({ role: 'user', contents: blocks });
  const received = found.map((row) => brief({ ...row, contents: row.contents.map(withoutAdditions(contents)) }));
  return t.same(chat.stored, [expected], received, 'History does not show the message as it was sent.');
}

/** The vendor does not say whose message a send names: the user's, or the reply, which may be still to come. */
function showsNamed(t: DomusTrial, rows: Row[], { messageId, sequence, mark, running }: ChatTurn): boolean {
  if (running && rows.every(({ id }) => id !== messageId)) return true;
  const turn = [...rows.filter(asks(mark)), ...answersTo(rows, mark)];
  return t.check(
    chat.stored,
    turn.some((row) => row.id === messageId && row.sequence === sequence),
    {
      message: 'No message of the turn has the id and sequence that the send answered with.',
      expected: { id: messageId, sequence: shown(sequence) },
      received: turn.map(({ id, role, sequence }) => ({ id, role, sequence: shown(sequence) })),
    },
  );
}

/** A server may note things of its own in a block's metadata. */
function withoutAdditions(sent: ContentBlock[]) {
  return (block: ContentBlock, at: number): ContentBlock => {
    const keys = Object.keys(sent[at]?.metadata ?? {});
    const { metadata } = block;
    if (!isObject(metadata) || !keys.every((key) => Object.hasOwn(metadata, key))) return block;
    return { ...block, metadata: Object.fromEntries(keys.map((key) => [key, metadata[key]])) };
  };
}

function showsReply(t: DomusTrial, rows: Row[], { mark, reply }: ChatTurn): boolean {
  if (!reply?.length) return true;
  const answers = answersTo(rows, mark);
  const blocks = answers.flatMap(({ contents }) => contents);
  const expected = reply.map(({ type, content }) => ({ type, content }));
  const holds =
    answers.some(({ role }) => role === 'assistant') &&
    expected.every((block) => blocks.some((other) => matches(like(block), other)));
  return t.check(chat.replyStored, holds, {
    message: 'History does not show the reply that the send answered with.',
    expected,
    received: answers.map(brief),
  });
}

/** Each of the user's messages has to come from some write. */
function showsNoMore(t: DomusTrial, rows: Row[], conversation: Conversation): boolean {
  const spoken = voiceTurns(conversation).flatMap(({ messages }) => messages);
  const marks = [...chatTurns(conversation), ...spoken].map(({ mark }) => mark);
  const known = new Set(chatTurns(conversation).map(({ messageId }) => messageId));
  const strays = rows.filter(
    ({ id, role, contents }) => role === 'user' && !known.has(id) && !marks.some((mark) => mentions(contents, mark)),
  );
  return t.check(state.nothingElse, strays.length === 0, {
    message: 'History has a message that was not sent to this conversation, or that was refused.',
    received: strays.map(brief),
  });
}

/** Whether history shows voice turns at all is open, and so is how it shows tools and appended messages. */
function showsVoice(t: DomusTrial, rows: Row[], { messages }: VoiceTurn): boolean {
  const texts = messages.filter(({ segments, appended }) => !appended && segments.every(({ type }) => type === 'text'));
  const found = texts.map(({ mark }) => rows.find(({ contents }) => mentions(contents, mark)));
  if (found.every((row) => row === undefined)) return true;
  const marks = texts.map(({ mark }) => mark);
  const holds =
    texts.every(({ role }, at) => found[at]?.role === role) &&
    inOrder(JSON.stringify(rows.map(({ contents }) => contents)), marks) &&
    texts.every(({ id }, at) => found[at]?.id === id || rows.every((row) => row.id !== id));
  return t.check(voice.inHistory, holds, {
    message: 'History shows the voice turn otherwise than it was added.',
    expected: texts.map(({ id, role, segments }) => ({ id, role, segments })),
    received: rows.map(brief),
  });
}
