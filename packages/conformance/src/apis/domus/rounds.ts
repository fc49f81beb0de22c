import type { MessageSegment, ModelMessageResponse } from '../../generated/domus/types.gen.ts';
import { asWritten, isObject, like, stringsIn, valueAt } from '../../packs/authoring.ts';
import { mentions } from './contents.ts';
import { type Conversation, nothingElse, type Spoken, spokenIn } from './model.ts';
import { ask, isBroken, maxLimit, type Place } from './requests.ts';
import { type Context, type Operation, promisesOf } from './rule.ts';
import { onAdd } from './things.ts';

type Rows = ModelMessageResponse[];

export const [onGet, onUpdate] = [promisesOf('getVoiceAgentMessages'), promisesOf('updateVoiceAgentTurnMessagesLLMF')];

export const exists = onGet(
  'voice/conversation-exists',
  'Get-messages names the conversation and tells whether it exists. One that does not has no messages.',
);
export const counted = onGet('voice/count', 'count is the number of messages returned.');

/** Reads the model messages of a conversation that exists. With a `limit` of null, the server's default holds. */
export async function readRounds(t: Context, place: Place, limit: number | null = maxLimit): Promise<Rows> {
  const data = await ask(t, place.rounds(limit ?? undefined));
  const { messages, count } = data;
  if (messages.some(isBroken)) t.stop();
  const named = { conversation_id: place.id, conversation_exists: true };
  if (!t.expect.soft(data, 'The conversation exists, and is not said to.', exists).toMatchObject(named)) t.stop();
  t.expect.soft({ count }, 'count is not the number of messages.', counted).toEqual({ count: messages.length });
  return messages;
}

export const added = onAdd('voice/messages-stored', 'Added messages read back as they were written, in their order.', {
  harm: 'data',
});
export const appends = onUpdate(
  'voice/update-appends',
  'Update appends one assistant or tool message to the turn that it names.',
  { harm: 'data' },
);

const ruleOf = ({ appended }: Spoken) => (appended ? appends : added);
const brief = ({ role, segments }: ModelMessageResponse) => ({ role, segments });
export const indexIn = (rows: Rows, { role, mark }: Pick<Spoken, 'role' | 'mark'>): number =>
  rows.findIndex((row) => row.role === role && mentions(row.segments, mark));

/** Reads all the model messages and holds them to the model. Harm to earlier ones is laid to `operation`. */
export async function checkRounds(t: Context, conversation: Conversation, operation?: Operation): Promise<void> {
  const rows = await readRounds(t, conversation);
  if (conversation.doubted.has('rounds')) return;
  const spoken = spokenIn(conversation);
  const lost = spoken.filter((message) => message.seen && indexIn(rows, message) < 0);
  const gone = { expected: lost.map(brief), received: rows.map(brief), operation };
  const typed = conversation.chat.filter(({ via, contents }) => via === 'blocking' && contents[0]?.type === 'text');
  const agrees =
    t.verify(lost.length === 0, 'Messages that were read before are gone.', nothingElse, gone) &&
    spoken.every((message) => showsSpoken(t, rows, message)) &&
    typed.every(({ mark }) => showsTyped(t, rows, mark)) &&
    showsNoMore(t, rows, conversation, operation) &&
    keepsOrder(t, rows, conversation);
  if (!agrees) conversation.doubted.add('rounds');
  for (const message of spoken) message.seen = true;
}

/** Stands beside the modelVisibleData of a tool's result. */
export const hiddenText = 'not for the model';

export const visibleData = onAdd(
  'voice/model-visible-data',
  "A tool result's modelVisibleData is kept, and shows in the model messages.",
);
export const onlyVisible = onAdd(
  'voice/only-visible-data',
  'Of a tool result with modelVisibleData, the model messages have nothing else.',
  { severity: 'warning', splitFrom: ['domus/voice/model-visible-data'] },
);

/** The contract lets a segment read back in any shape. In the one that it was written in, it is compared exactly. */
export function showsSpoken(t: Context, rows: Rows, message: Spoken): boolean {
  const [row, { segments }] = [rows[indexIn(rows, message)], message];
  const problem = { message: 'A message does not read back as it was written.', rule: ruleOf(message) };
  if (!row) return t.verify(false, problem, { expected: brief(message), received: rows.map(brief) });
  const received = row.segments;
  const visible = segments.map(({ tool_result }) => tool_result?.content.modelVisibleData);
  if (visible.some((data) => data !== undefined)) {
    const kept = keptAsMap(received, visible[0]);
    const shows = kept
      ? t.expect.soft(kept, 'The visible data differs.', visibleData).toEqual(asWritten('tool result', visible[0]))
      : t.verify(holdsTexts(received, visible), 'The model message lacks the visible data.', visibleData, {
          expected: visible,
          received,
        });
    if (!shows) return false;
    // A server may keep the whole result, and pick from it only when it asks the model.
    t.verify(!mentions(received, hiddenText), 'The model message has the rest of the result too.', onlyVisible, {
      received,
    });
  }
  const isAsSent = received.every((segment) => isObject(segment) && Object.hasOwn(segment, String(segment.type)));
  if (isAsSent) return t.expect.soft(received, problem).toEqual(segments.map(expectedSegment));
  const written = segments.map((one, at) => [
    one.text,
    one.tool_call?.arguments,
    visible[at] ?? one.tool_result?.content,
  ]);
  return t.verify(holdsTexts(received, written), problem, { expected: brief(message), received: brief(row) });
}

/** Visible data may show in any form. Where it is still a map, known by its summary, it is compared exactly. */
function keptAsMap(segments: unknown[], data: unknown): unknown {
  const [summary, content] = [valueAt(data, ['summary']), valueAt(segments, [0, 'tool_result', 'content'])];
  const found = [valueAt(content, ['modelVisibleData']), content].find((map) => valueAt(map, ['summary']) === summary);
  if (summary === undefined || !isObject(found) || !isObject(data)) return undefined;
  // A server may note things of its own beside it.
  return Object.fromEntries(Object.entries(found).filter(([key]) => Object.hasOwn(data, key)));
}

/** Whether each text of `values` is there. A payload may be kept as JSON inside a string, with any character escaped. */
function holdsTexts(segments: unknown[], values: unknown): boolean {
  const unescaped = (all: string, code?: string, slash?: string): string =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (slash ?? all);
  const kept = [...stringsIn(segments)].map(
    ([text]) => `${text} ${text.replace(/\\(?:u(?!00[01])([\da-f]{4})|(\/)|.)/gi, unescaped)}`,
  );
  const isKept = (text: string): boolean => kept.some((other) => other.includes(text));
  return [...stringsIn(values)].every(([text]) => isKept(text.trim()) || isKept(JSON.stringify(text).slice(1, -1)));
}

function expectedSegment({ type, text, tool_call: call, tool_result: result }: MessageSegment): unknown {
  const content =
    result?.content.modelVisibleData === undefined ? asWritten('tool result', result?.content) : undefined;
  const tool_result = result && like({ ...result, content });
  const tool_call = call && like({ ...call, arguments: asWritten('tool arguments', call.arguments) });
  return like({ type, text: asWritten('segment text', text), tool_call, tool_result });
}

export const chatShown = onGet('voice/shows-chat-turns', 'Turns that were made in chat are among the model messages.');

function showsTyped(t: Context, rows: Rows, mark: string): boolean {
  const at = indexIn(rows, { role: 'user', mark });
  const answered = [rows[at - 1], rows[at + 1]].some((row) => row?.role === 'assistant');
  const message = at < 0 ? 'A message that was sent in chat is missing.' : 'The reply to a chat message is missing.';
  return t.verify(at >= 0 && answered, message, chatShown, { expected: mark, received: rows.map(brief) });
}

/** How many model messages a chat turn has is open, so those of the assistant can be counted only without one. */
function showsNoMore(t: Context, rows: Rows, conversation: Conversation, operation?: Operation): boolean {
  const [spoken, { chat }] = [spokenIn(conversation), conversation];
  const typed = chat.map(({ mark }) => ({ role: 'user' as const, mark }));
  const known = [...spoken, ...typed].map((message) => indexIn(rows, message));
  const isRepeat = (row: Rows[0]) => row.role === 'user' && spoken.some(({ mark }) => mentions(row.segments, mark));
  const strays = rows.filter((row, at) => !known.includes(at) && (chat.length === 0 || isRepeat(row)));
  // A message that is there twice at its first read was stored twice by its own write.
  const twice = spoken.find((message) => !message.seen && indexIn(strays, message) >= 0);
  const received = strays.map(brief);
  if (twice)
    return t.verify(false, 'A message was stored more than once.', ruleOf(twice), {
      received,
      formerly: { rule: nothingElse },
    });
  const message = 'There is a model message that no accepted write accounts for.';
  return t.verify(strays.length === 0, message, nothingElse, { received, operation });
}

export const oldestFirst = onGet('voice/oldest-first', 'Model messages come oldest first, as a model reads them.', {
  severity: 'warning',
});

/** A message that was appended to an earlier turn may stand at the end of that turn, or where it came in time. */
function keepsOrder(t: Context, rows: Rows, conversation: Conversation): boolean {
  const byTurn = spokenIn(conversation);
  const byTime = byTurn.toSorted((a, b) => a.write - b.write);
  const fits = (order: Spoken[]): boolean =>
    order.map((message) => indexIn(rows, message)).every((place, at, all) => place > (all[at - 1] ?? -1));
  const forwards = fits(byTurn) || fits(byTime);
  const newestTurnFirst = conversation.voice.toReversed().flatMap(({ messages }) => messages);
  const backwards = [byTurn.toReversed(), byTime.toReversed(), newestTurnFirst].some(fits);
  const details = { expected: byTurn.map(({ role, mark }) => `${role}: ${mark}`), received: rows.map(brief) };
  t.verify(forwards || !backwards, 'The newest come first.', oldestFirst, details);
  const rule = fits(byTurn.filter(({ appended }) => !appended)) ? appends : added;
  return forwards || backwards || t.verify(false, 'The messages are out of order.', rule, details);
}
