import type { Conversation as Answer, TranscriptMessage } from '../../generated/elva/types.gen.ts';
import { asWritten, type Details, isObject, mangling, timeOf } from '../../packs/authoring.ts';
import { clockSlackMs } from '../update-time.ts';
import { attributed, checkAttribution, defaultName } from './attribution.ts';
import { type Blame, type Context, type Conversation, type Entry, readAll, rule, type Time } from './conversation.ts';

/** A stored message whose role and text could be read. */
export type Message = TranscriptMessage & { role: string; content: string };

/** The messages of a read. It ends the check if they broke the schema, which was reported. */
export function messagesOf(t: Context, { messages = [] }: Answer): Message[] {
  if (!Array.isArray(messages) || !messages.every(isObject)) t.stop();
  return messages.map(({ role, content = '', ...rest }) => ({
    ...rest,
    role: t.present(role, 'role'),
    content: t.present(content, 'content'),
  }));
}

const isInternal = ({ role }: Message): boolean => role === 'system' || role === 'tool';

/** The messages of the default view. An assistant message that only calls a tool has no text, and may be left out. */
export const spoken = (messages: Message[]): Message[] =>
  messages.filter((one) => !isInternal(one) && (one.role !== 'assistant' || one.content.trim()));

/** One message for each entry of the model: a turn's assistant messages as one, and no greeting of the agent's. */
function grouped(messages: Message[]): Message[] {
  const groups: Message[] = [];
  for (const message of messages) {
    const last = groups.at(-1);
    if (message.role !== 'assistant' || (last && last.role !== 'assistant')) groups.push({ ...message });
    else if (last) last.content += `\n\n${message.content}`;
  }
  return groups;
}

/** Whether a message is an entry, with any whitespace around each of its parts. */
function fits({ role, parts }: Entry, group: Message | undefined): boolean {
  let rest = group?.role === role ? group.content.trim() : undefined;
  for (const part of parts.map((untrimmed) => untrimmed.trim()))
    rest = rest?.startsWith(part) ? rest.slice(part.length).trimStart() : undefined;
  return rest === '';
}

/** How many entries, from the first, the messages agree with. */
function agreeing(entries: Entry[], messages: Message[]): number {
  const groups = grouped(messages);
  const index = entries.findIndex((entry, at) => !fits(entry, groups[at]));
  return index < 0 ? entries.length : index;
}

const agrees = (entries: Entry[], messages: Message[]): boolean =>
  grouped(messages).length === entries.length && agreeing(entries, messages) === entries.length;

/** Whether the messages are the entries in another order. */
function isShuffled(entries: Entry[], messages: Message[]): boolean {
  const expected = entries.flatMap(({ role, parts }) => parts.map((part) => `${role} ${part.trim()}`)).sort();
  const received = messages.map(({ role, content }) => `${role} ${content.trim()}`).sort();
  return !agrees(entries, messages) && JSON.stringify(expected) === JSON.stringify(received);
}

/** A transcript as a finding shows it. */
export const lines = (messages: (Entry | Message)[]): string[] =>
  messages.map((one) => `${one.role}: ${'parts' in one ? one.parts.join('\n\n') : one.content}`);

const ordered = rule({
  id: 'elva/history/ordered',
  promise: 'Messages read in the order of their writing.',
  operation: 'getConversation',
});
const kept = rule({
  id: 'elva/history/kept',
  promise: 'A message stays in the history as it was, however many follow it.',
  operation: 'getConversation',
  harm: 'data',
});
const roles = rule({
  id: 'elva/history/default-roles',
  promise: 'By default the history has every user, assistant and admin message, and no other.',
  operation: 'getConversation',
});
const times = rule({
  id: 'elva/history/times',
  promise: "A message's time is the one that its write gave, stays the same, and is not before an earlier one's.",
  operation: 'getConversation',
  mustRepeat: true,
});
export const historyRules = [ordered, kept, roles, times, 'values/text-kept'];

/** Holds the default view to the model. Only the first difference is told, and laid to the write that it concerns. */
export async function checkHistory(t: Context, it: Conversation, all: Message[]): Promise<void> {
  const { entries, last } = it;
  const internal = lines(all.filter(isInternal));
  t.verify(internal.length === 0, 'The default view has system or tool entries.', roles, { received: internal });
  if (it.doubted) return;

  const messages = spoken(all);
  const both = { expected: lines(entries), received: lines(messages) };
  const reversed = isReversed(entries, messages);
  const isOrdered = !reversed && !isShuffled(entries, messages);
  if (!t.verify(isOrdered, 'The messages are out of order.', ordered, both)) t.passOver(times, attributed, defaultName);
  if (reversed) messages.reverse();
  else if (!isOrdered) return void Object.assign(it, { doubted: true });

  const [groups, count] = [grouped(messages), agreeing(entries, messages)];
  for (const [at, entry] of entries.slice(0, count).entries()) checkEntry(t, entry, groups[at] as Message);
  const stamps = messages.map(({ timestamp }) => timestamp);
  const falls = stamps.some((time, at) => timeOf(stamps[at - 1]) - timeOf(time) > clockSlackMs);
  if (!reversed) t.verify(!falls, "The messages' times run backwards.", times, { received: stamps });
  if (agrees(entries, messages)) {
    it.seen = count;
    for (const held of [last.rule, kept]) t.verify(true, { rule: held });
    return;
  }

  it.doubted = true;
  const [entry, group] = [entries[count], groups[count]];
  const [expected, received] = [entry?.parts[0], group?.content];
  if (entry && entry.role !== 'assistant' && entry.role === group?.role && mangling(expected, received) === 'text') {
    const details = { ...entry.blame, rule: 'values/text-kept', cause: 'message-text', expected, received };
    return void t.verify(false, 'The message text came back altered.', details);
  }
  // A view that hides a role and one that is stale look alike, so the one finding names the write's rule too.
  if (groups.length < entries.length && count >= it.seen) {
    const full = await t.aside(() => readAll(t, it));
    if (agrees(entries, spoken(messagesOf(t, full.value)))) {
      full.show();
      t.verify(false, 'The default view lacks what include=all has.', roles, { cause: 'lacks', ...both });
    }
  }
  const message = `After ${last.operation}, the history is not what was written and answered.`;
  t.verify(false, message, blameFor(it, count, groups), both);
}

function isReversed(entries: Entry[], messages: Message[]): boolean {
  const backwards = messages.toReversed();
  const [forth, back] = [agreeing(entries, messages), agreeing(entries, backwards)];
  if (back !== forth || back <= 1) return back > Math.max(1, forth);
  // Messages with the same text read alike both ways, and then only their times and usernames tell.
  const fitsInDetail = grouped(backwards).every(({ metadata, timestamp }, at) => {
    const { username, time } = entries[at] ?? {};
    return (username === undefined || username === metadata?.username) && (!time?.read || time.read === timestamp);
  });
  return fitsInDetail && timeOf(messages[0]?.timestamp) > timeOf(backwards[0]?.timestamp);
}

function blameFor({ entries, seen, last }: Conversation, count: number, groups: Message[]): Blame {
  if (last.operation === 'endConversation' && (count < seen || groups.length !== entries.length)) return last;
  // A reply that nobody asked for joins the one before it, so it looks like a change to that one.
  const grown = groups[count]?.content.startsWith(entries[count]?.parts.join('\n\n') ?? '');
  if (grown && count >= entries.length - 1 && (count < seen || !entries[count])) return last;
  const lostOlder = groups.length < entries.length && agrees(entries.slice(-groups.length), groups);
  const isCapped = entries.length - seen > 10 && (lostOlder || count >= 10);
  if (count < seen || isCapped) return { rule: kept, operation: 'getConversation' };
  // What stands in an entry's place may be a surplus of the write before it.
  const isSurplus = groups.length > entries.length && count > seen;
  return entries[isSurplus ? count - 1 : count]?.blame ?? last;
}

function checkEntry(t: Context, entry: Entry, message: Message): void {
  const { blame, role, parts, time } = entry;
  if (role === 'assistant') t.verify(true, { rule: blame.rule });
  else t.expect.soft(message.content, 'The text differs.', blame).toEqual(asWritten('message text', parts[0]));
  checkAttribution(t, entry, message);
  checkTime(t, time, message.timestamp, { rule: times, message: 'A message has another time than it had.' });
}

/** The first read of a time is near what its write gave, and each later one is the same as the first. */
export function checkTime(t: Context, time: Time, received: unknown, details: Details): void {
  if (typeof received !== 'string') return;
  const [expected, slack] = time.read ? [time.read, 0] : [time.written, clockSlackMs];
  time.read ??= received;
  t.verify(!(Math.abs(timeOf(received) - timeOf(expected)) > slack), details, { expected, received });
}
