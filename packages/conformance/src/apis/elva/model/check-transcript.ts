import { isObject, type JsonObject } from '../../../contract/json.ts';
import { broken } from '../../../engine/exchange.ts';
import { asWritten, matches } from '../../../engine/expectation.ts';
import { mangling } from '../../../engine/mangling.ts';
import { written } from '../../../engine/shared-rules.ts';
import { clockSlackMs } from '../../../engine/update-time.ts';
import type { Conversation as Record } from '../../../generated/elva/types.gen.ts';
import { conversations, history, manual } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import type { Blame, Conversation, Entry } from './conversation.ts';
import { agreeing, agrees, grouped, isInternal, isShuffled, lines, type Message, spoken } from './transcript.ts';

export const transcriptRules = [history.ordered, history.kept, history.roles, history.times, written.text];

/** The messages of a read. It ends the scenario if they broke the schema, which was reported. */
export function messagesOf(t: ElvaTrial, { messages = [] }: Record): Message[] {
  if (!Array.isArray(messages) || !messages.every(isObject)) t.stop();
  return messages.map((message) => ({
    ...message,
    role: t.present(message.role, 'role'),
    content: message.content === undefined ? '' : t.present(message.content, 'content'),
  }));
}

/** Holds the default view to the model. Only the first difference is told, and laid to the write that it concerns. */
export async function checkTranscript(t: ElvaTrial, conversation: Conversation, all: Message[]): Promise<void> {
  const { entries, last } = conversation;
  const internal = all.filter(isInternal);
  t.check(history.roles, internal.length === 0, {
    message: 'The default view has system or tool entries.',
    received: lines(internal),
  });
  if (conversation.doubted) return;

  let messages = spoken(all);
  const both = { expected: lines(entries), received: lines(messages) };
  const backwards = messages.toReversed();
  const [forth = 0, back = 0] = [messages, backwards].map((order) => agreeing(entries, grouped(order)));
  // Messages with the same text read alike both ways, and then only their times tell.
  const timesFall =
    msBetween(messages.at(-1)?.timestamp, messages[0]?.timestamp) > 0 && fitsInDetail(entries, backwards);
  const reversed = back > Math.max(1, forth) || (back > 1 && back === forth && timesFall);
  const shuffled = !agrees(entries, messages) && isShuffled(entries, messages);
  t.check(history.ordered, !reversed && !shuffled, { message: 'The messages are out of order.', ...both });
  if (reversed || shuffled) t.passOver(history.times, manual.attributed, manual.defaultName);
  if (reversed) messages = backwards;
  else if (shuffled) return void Object.assign(conversation, { doubted: true });

  const groups = grouped(messages);
  const count = agreeing(entries, groups);
  for (const [at, entry] of entries.slice(0, count).entries()) checkEntry(t, entry, groups[at] as Message);
  if (!reversed) checkRising(t, messages);
  if (agrees(entries, messages)) {
    conversation.seen = count;
    for (const rule of [last.rule, history.kept]) t.pass(rule);
    return;
  }

  conversation.doubted = true;
  const [entry, group] = [entries[count], groups[count]];
  const [text = ''] = entry?.parts ?? [];
  if (entry?.role !== 'assistant' && entry?.role === group?.role && mangling(text, group?.content) === 'text') {
    const problem = { expected: text, received: group?.content, operation: entry?.operation, cause: 'message-text' };
    t.check(written.text, false, { message: 'The message text came back altered.', ...problem });
  } else {
    // A view that hides a role and one that is stale look alike, so the one finding names the write's rule too.
    if (groups.length < entries.length && count >= conversation.seen && (await isWholeElsewhere(t, conversation))) {
      const message = 'The default view lacks what include=all has.';
      t.check(history.roles, false, { message, cause: 'lacks', ...both });
    }
    const { rule, operation } = blameFor(conversation, count, groups);
    const message = `After ${last.operation}, the history is not what was written and answered.`;
    t.check(rule, false, { message, operation, ...both });
  }
}

/** Whether each admin message has the username of its entry, and the time that it had when it was last read. */
function fitsInDetail(entries: Entry[], messages: Message[]): boolean {
  return grouped(messages).every(({ metadata, timestamp }, at) => {
    const { username, readAt } = entries[at] ?? {};
    return (username === undefined || username === metadata?.username) && (!readAt || readAt === timestamp);
  });
}

function blameFor({ entries, seen, last }: Conversation, count: number, groups: Message[]): Blame {
  if (last.rule === conversations.retained && (count < seen || groups.length !== entries.length)) return last;
  // A reply that nobody asked for joins the one before it, so it looks like a change to that one.
  const grown = groups[count]?.content.startsWith(entries[count]?.parts.join('\n\n') ?? '');
  if (grown && count >= entries.length - 1 && (count < seen || !entries[count])) return last;
  const lostOlder =
    groups.length > 0 && groups.length < entries.length && agrees(entries.slice(-groups.length), groups);
  const isLong = entries.length - seen > 10;
  if (count < seen || (isLong && (lostOlder || count >= 10)))
    return { rule: history.kept, operation: 'getConversation' };
  // What stands in an entry's place may be a surplus of the write before it.
  const surplus = groups.length > entries.length && count > seen && entries[count - 1];
  return surplus || entries[count] || last;
}

async function isWholeElsewhere(t: ElvaTrial, { at, entries }: Conversation): Promise<boolean> {
  const { value, exchanges } = await t.trail.aside(() => t.ok('getConversation', { ...at, query: { include: 'all' } }));
  const whole = agrees(entries, spoken(messagesOf(t, value.body)));
  if (whole) t.trail.cite(exchanges);
  return whole;
}

function checkEntry(t: ElvaTrial, entry: Entry, { content, metadata, timestamp }: Message): void {
  const { rule, operation, role, parts, username } = entry;
  if (role === 'assistant') t.pass(rule);
  else t.same(rule, asWritten('message text', parts[0]), content, { message: 'The text differs.', operation });
  if (username !== undefined && (metadata as unknown) !== broken) {
    const message = 'The admin message reads back without its username.';
    const named = metadata?.username === undefined || username !== 'admin' ? manual.attributed : manual.defaultName;
    t.same(named, asWritten('username', username), metadata?.username, message);
    const echoed = echoedKeys(entry.metadata ?? {}, metadata);
    t.check(manual.attributionOnly, echoed.length === 0, {
      message: "The admin message reads back with the caller's own metadata.",
      received: echoed,
    });
  }
  if (typeof timestamp !== 'string') return;
  const [expected, slack] = entry.readAt ? [entry.readAt, 0] : [entry.writtenAt, clockSlackMs];
  entry.readAt ??= timestamp;
  t.check(history.times, !(msBetween(expected, timestamp) > slack || msBetween(timestamp, expected) > slack), {
    message: 'A message has another time than it had.',
    expected,
    received: timestamp,
  });
}

/** The caller's keys that came back with their values, at any depth. Those of the attribution have their own rule. */
function echoedKeys(given: JsonObject, read: unknown): string[] {
  if (!isObject(read)) return [];
  return Object.entries(read).flatMap(([key, value]) => {
    const isEcho = !['username', 'source'].includes(key) && Object.hasOwn(given, key) && matches(given[key], value);
    return isEcho ? [key] : echoedKeys(given, value);
  });
}

function checkRising(t: ElvaTrial, messages: Message[]): void {
  const times = messages.map(({ timestamp }) => timestamp);
  const rising = times.every((time, at) => !(msBetween(time, times[at - 1]) > clockSlackMs));
  t.check(history.times, rising, { message: "The messages' times run backwards.", received: times });
}

/** NaN if either is no time, so that no comparison holds. */
export const msBetween = (from: unknown, to: unknown): number => Date.parse(String(to)) - Date.parse(String(from));
