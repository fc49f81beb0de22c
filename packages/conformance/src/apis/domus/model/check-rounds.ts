import { isObject, stringsIn, valueAt } from '../../../contract/json.ts';
import { asWritten, like } from '../../../engine/expectation.ts';
import type { Rule } from '../../../engine/rule.ts';
import type { MessageSegment, ModelMessageResponse } from '../../../generated/domus/types.gen.ts';
import { readRounds } from '../reads.ts';
import { state, voice } from '../rules.ts';
import { hiddenText, mentions } from '../segments.ts';
import type { DomusOperation, DomusTrial } from '../types.ts';
import { type Conversation, chatTurns, type Spoken, voiceTurns } from './model.ts';

type Rows = ModelMessageResponse[];

const ruleFor = ({ appended }: Spoken): Rule => (appended ? voice.appended : voice.added);
const brief = ({ role, segments }: ModelMessageResponse): object => ({ role, segments });
const rises = (places: number[]): boolean => places.slice(1).every((place, at) => place > (places[at] as number));

const indexIn = (rows: Rows, { role, mark }: { role: string; mark: string }): number =>
  rows.findIndex((row) => row.role === role && mentions(row.segments, mark));

/** Reads all the model messages and holds them to the model. Harm to earlier ones is laid to `after`. */
export async function checkRounds(t: DomusTrial, conversation: Conversation, after?: DomusOperation): Promise<void> {
  const rows = await readRounds(t, conversation);
  if (conversation.doubted.has('rounds')) return;
  const spoken = voiceTurns(conversation).flatMap(({ messages }) => messages);
  const lost = spoken.filter((message) => message.seen && indexIn(rows, message) < 0);
  const gone = { message: 'Messages that were read before are gone.', expected: lost.map(brief), operation: after };
  const agrees =
    t.check(state.nothingElse, lost.length === 0, { ...gone, received: rows.map(brief) }) &&
    spoken.every((message) => showsSpoken(t, rows, message)) &&
    showsChat(t, rows, conversation) &&
    showsNoMore(t, rows, conversation, after) &&
    keepsOrder(t, rows, conversation);
  if (!agrees) conversation.doubted.add('rounds');
  for (const message of spoken) message.seen = true;
}

/** The contract lets a segment read back in any shape. In the one that it was written in, it is compared exactly. */
export function showsSpoken(t: DomusTrial, rows: Rows, message: Spoken): boolean {
  const { role, segments } = message;
  const rule = ruleFor(message);
  const row = rows[indexIn(rows, message)];
  const problem = { message: 'A message does not read back as it was written.', expected: { role, segments } };
  if (!row) return t.check(rule, false, { ...problem, received: rows.map(brief) });
  const visible = segments.map(({ tool_result }) => tool_result?.content.modelVisibleData);
  const holdsAll = (values: unknown): boolean =>
    [...stringsIn(values)].every(([text]) => holdsText(row.segments, text));
  if (visible.some((data) => data !== undefined)) {
    const lost = { message: 'The model message lacks the visible data.', expected: visible, received: row.segments };
    const kept = keptAsMap(row.segments, visible[0]);
    const shows = kept
      ? t.same(voice.visibleData, asWritten('tool result', visible[0]), kept, 'The visible data differs.')
      : t.check(voice.visibleData, holdsAll(visible), lost);
    if (!shows) return false;
    // A server may keep the whole result, and pick from it only when it asks the model.
    const whole = { message: 'The model message has the rest of the result too.', received: row.segments };
    t.check(voice.hiddenData, !mentions(row.segments, hiddenText), whole);
  }
  if (row.segments.every((segment) => isObject(segment) && Object.hasOwn(segment, String(segment.type)))) {
    return t.same(rule, segments.map(expectedSegment), row.segments, problem.message);
  }
  const written = segments.map(({ text, tool_call, tool_result }, at) => [
    text,
    tool_call?.arguments,
    visible[at] ?? tool_result?.content,
  ]);
  return t.check(rule, holdsAll(written), { ...problem, received: brief(row) });
}

/** Visible data may show in any form. Where it is still a map, known by its summary, it is compared exactly. */
function keptAsMap(segments: unknown[], data: unknown): unknown {
  const summary = valueAt(data, ['summary']);
  const content = valueAt(segments, [0, 'tool_result', 'content']);
  const found = [valueAt(content, ['modelVisibleData']), content].find((map) => valueAt(map, ['summary']) === summary);
  if (summary === undefined || !isObject(found) || !isObject(data)) return undefined;
  // A server may note things of its own beside it.
  return Object.fromEntries(Object.entries(found).filter(([key]) => Object.hasOwn(data, key)));
}

/** A payload may be kept as JSON inside a string, with any character escaped. */
function holdsText(segments: unknown[], text: string): boolean {
  const forms = [text.trim(), JSON.stringify(text).slice(1, -1)];
  const plain = (json: string): string =>
    json.replace(/\\(?:u(?!00[01])([\da-f]{4})|(\/)|.)/gi, (all, code?: string, slash?: string) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (slash ?? all),
    );
  return [...stringsIn(segments)].some(([other]) => forms.some((form) => `${other} ${plain(other)}`.includes(form)));
}

function expectedSegment({ type, text, tool_call: call, tool_result: result }: MessageSegment): unknown {
  const replaced = valueAt(result, ['content', 'modelVisibleData']) !== undefined;
  return like({
    type,
    text: asWritten('segment text', text),
    tool_call: call && like({ ...call, arguments: asWritten('tool arguments', call.arguments) }),
    tool_result:
      result && like({ ...result, content: replaced ? undefined : asWritten('tool result', result.content) }),
  });
}

function showsChat(t: DomusTrial, rows: Rows, conversation: Conversation): boolean {
  const written = chatTurns(conversation).filter(
    ({ via, contents }) => via === 'blocking' && contents[0]?.type === 'text',
  );
  return written.every(({ mark }) => {
    const at = indexIn(rows, { role: 'user', mark });
    const answered = [rows[at - 1], rows[at + 1]].some((row) => row?.role === 'assistant');
    return t.check(voice.showsChat, at >= 0 && answered, {
      message: at < 0 ? 'A message that was sent in chat is missing.' : 'The reply to a chat message is missing.',
      expected: mark,
      received: rows.map(brief),
    });
  });
}

/** How many model messages a chat turn has is open, so those of the assistant can be counted only without one. */
function showsNoMore(t: DomusTrial, rows: Rows, conversation: Conversation, operation?: DomusOperation): boolean {
  const spoken = voiceTurns(conversation).flatMap(({ messages }) => messages);
  const typed = chatTurns(conversation);
  const known = new Set([...spoken, ...typed.map(({ mark }) => ({ role: 'user', mark }))].map((m) => indexIn(rows, m)));
  const isRepeat = ({ role, segments }: ModelMessageResponse): boolean =>
    role === 'user' && spoken.some(({ mark }) => mentions(segments, mark));
  const strays = rows.filter((row, at) => !known.has(at) && (typed.length === 0 || isRepeat(row)));
  return t.check(state.nothingElse, strays.length === 0, {
    message: 'There is a model message that no accepted write accounts for.',
    received: strays.map(brief),
    operation,
  });
}

/** A message that was appended to an earlier turn may stand at the end of that turn, or where it came in time. */
function keepsOrder(t: DomusTrial, rows: Rows, conversation: Conversation): boolean {
  const turns = voiceTurns(conversation).map(({ messages }) => messages);
  const byTurn = turns.flat();
  const byTime = byTurn.toSorted((a, b) => a.write - b.write);
  const fits = (order: Spoken[]): boolean => rises(order.map((message) => indexIn(rows, message)));
  const forwards = fits(byTurn) || fits(byTime);
  const backwards = [byTurn.toReversed(), byTime.toReversed(), turns.toReversed().flat()].some(fits);
  const problem = { expected: byTurn.map(({ role, mark }) => `${role}: ${mark}`), received: rows.map(brief) };
  t.check(voice.oldestFirst, forwards || !backwards, { ...problem, message: 'The newest come first.' });
  const rule = fits(byTurn.filter(({ appended }) => !appended)) ? voice.appended : voice.added;
  return forwards || backwards || t.check(rule, false, { ...problem, message: 'The messages are out of order.' });
}
