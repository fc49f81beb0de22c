import type { OperationName, RuleResponse } from '../../packs/authoring.ts';
import { type Context, type Conversation, folded, readAll, rule, slot } from './conversation.ts';
import { checkHistory, checkTime, historyRules, lines, type Message, messagesOf, spoken } from './history.ts';

export const readBack = rule({
  id: 'elva/conversations/read-back',
  promise: 'A conversation keeps its agent and its time of creation, and is live until it is ended.',
  operation: 'getConversation',
  harm: 'data',
});
export const retained = rule({
  id: 'elva/end/transcript-retained',
  promise: 'An ended conversation still reads, with the transcript that it had.',
  operation: 'endConversation',
  harm: 'data',
});
export const readRules = [readBack, ...historyRules];

const notEnded = 'The conversation was ended, and does not read as ended.';

// Elva promises the word "ended" only in the answer to an end. The words of a read are the deployment's own.
const liveWords = /^(active|open|live|ongoing|running|started|in.?progress)$/i;

/** Whether a status is the one that the conversation had before its end, or plainly says that it goes on. */
export const readsAsLive = (status: unknown, { liveStatus }: Conversation): boolean =>
  typeof status === 'string' && status !== 'ended' && (status === liveStatus || liveWords.test(status));

/** Reads a conversation and holds it to the model. */
export async function checkRead(t: Context, it: Conversation): Promise<Message[]> {
  const call = t.api.getConversation(it.at);
  const body = it.ended ? (await t.expect(call, retained).toBeAccepted()).body : await call;
  const { agentId, status, createdAt } = body;
  const agent = { message: 'The conversation reads back without the agent that it was made with.', cause: 'agent' };
  t.expect.soft({ agentId: folded(agentId) }, readBack, agent).toEqual({ agentId: folded(it.agentId) });
  if (it.ended) t.verify(!readsAsLive(status, it), notEnded, ends, { expected: 'ended', received: status });
  else t.verify(status !== 'ended', 'A live conversation reads as ended.', readBack, { cause: 'status' });
  if (!it.ended) it.liveStatus = status;
  const message = 'The conversation has another createdAt than it had.';
  checkTime(t, it.time, createdAt, { rule: readBack, message, cause: 'createdAt', mustRepeat: true });
  const messages = messagesOf(t, body);
  await checkHistory(t, it, messages);
  return messages;
}

/** The read after a move of a sequence. It is left out when a later failure is shrunk. */
export const readAfter = (t: Context, it: Conversation): Promise<void> =>
  t.part('read', () => checkRead(t, it), [...readRules, it.last.rule]);

const stateOf = ({ ended }: Conversation): string => (ended ? 'ended' : 'active');

export const includeAll = rule({
  id: 'elva/history/include-all',
  promise: 'include=all adds the system and tool entries, and takes nothing away.',
  operation: 'getConversation',
  given: { slot },
  also: readRules,
  async check(t, given, { slots }) {
    const it = slots[given.slot];
    if (it) await t.through(['conversation', stateOf(it), 'getConversation'], () => checkBothViews(t, it));
  },
});

export async function checkBothViews(t: Context, it: Conversation): Promise<void> {
  const usual = lines(spoken(await checkRead(t, it)));
  const all = messagesOf(t, await readAll(t, it));
  const noTool = { message: 'A tool ran, and include=all has no tool entry.', received: lines(all) };
  const hasTool = all.some(({ role }) => role === 'tool');
  if (it.ranTools) t.verify(hasTool, includeAll, noTool);
  // The full view may show a tool call as an assistant message of its own.
  const shown = lines(spoken(all)).filter((line) => !line.startsWith('assistant') || usual.includes(line));
  const differs = { message: 'include=all has other messages than the default view.', cause: 'differs' };
  if (!it.doubted) t.expect.soft(shown, includeAll, differs).toEqual(usual);
}

export const ends = rule({
  id: 'elva/end/ends',
  promise: 'An end is answered with the status "ended", and the conversation never reads as live again.',
  operation: 'endConversation',
  harm: 'data',
  given: { slot },
  also: [retained, ...readRules],
  async check(t, given, { slots }) {
    const it = slots[given.slot];
    if (!it) return;
    await t.through(['conversation', stateOf(it), 'endConversation', 'ended'], async () => {
      // How a second end is answered is open.
      if (it.ended) await t.api.endConversation({ ...it.at, anyRefusal: true, about: 'twice' }).response();
      else await t.api.endConversation(it.at);
      it.ended = true;
      it.last = { rule: retained, operation: 'endConversation' };
      await readAfter(t, it);
    });
  },
});

export const endedRefuses = rule({
  id: 'elva/end/refuses-writes',
  promise: 'After the end, a turn, a manual message and a change of metadata are 409.',
  pointer: '#/paths',
  harm: 'data',
  perOperation: true,
});
export const changesNothing = 'requests/refusal-changes-nothing';
export const writeRules = [...readRules, endedRefuses, changesNothing];

/** Runs a write that only a live conversation takes, and reads the conversation afterwards. */
export function write(
  t: Context,
  it: Conversation,
  operation: OperationName<'elva'>,
  body: object,
  live: () => unknown,
) {
  async function tooLate(): Promise<unknown> {
    const answer = recordRefusal(it, await t.send(operation, { ...it.at, body, about: 'ended' }).response());
    // An end that was never stored lets every write through, and is one fault.
    const read = answer.ok ? await t.aside(() => t.api.getConversation(it.at).response()) : undefined;
    const received = read?.value.ok && read.value.body?.status;
    if (!readsAsLive(received, it))
      return t.expect.soft(answer, 'a write to an ended conversation', endedRefuses).toBeRefused(409);
    read?.show();
    return t.verify(false, notEnded, ends, { expected: 'ended', received });
  }
  return t.through(['conversation', stateOf(it), operation], async () => {
    await (it.ended ? tooLate() : live());
    await readAfter(t, it);
  });
}

/** Notes the answer to a request that had to be refused. The next read shows whether it changed anything. */
export function recordRefusal(it: Conversation, answer: RuleResponse): RuleResponse {
  if (answer.ok) it.doubted = true;
  else it.last = { rule: changesNothing, operation: answer.operation };
  return answer;
}
