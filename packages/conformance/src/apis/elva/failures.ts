import type { CustomTool } from '../../generated/elva/types.gen.ts';
import { valueAt } from '../../packs/authoring.ts';
import { ofEvents, saidIn, streamIn, streamRules } from './answers.ts';
import { type Context, type Conversation, rule } from './conversation.ts';
import { newListened, stallTurn } from './listened.ts';
import { newAuthConfig, newTool, secretsHidden, secretsSearch, toolListener } from './tools.ts';
import { checkAnswer, turnLimitMs } from './turns.ts';

const recovers = rule({
  id: 'elva/turns/after-failure',
  promise: 'A turn that failed or timed out leaves the conversation live, with its history.',
  operation: 'sendMessage',
  harm: 'data',
});

/** What is kept of the failed turn itself is open, and a server may need a moment to let go of it. */
async function checkRecovery(t: Context, { at }: Conversation, earlier?: string): Promise<void> {
  const message = t.unique();
  t.listener('model').script(message, [{ text: 'Back again.' }]);
  const send = () => t.api.sendMessage({ ...at, body: { message }, about: 'after-failure' }).response();
  let { ok, status } = await send();
  if (status === 409) ({ ok, status } = await t.sleep(3000).then(send));
  if (!t.verify(ok, `The next turn was answered ${status}.`, recovers) || !earlier) return;
  const { text } = await t.api.getConversation(at).success();
  t.verify(text.includes(earlier), 'An earlier message is gone.', recovers, { expected: earlier });
}

/** A stall that is clearly past the limit. Skips if the run has no time for it. */
function pastTheLimit(t: Context, graceMs: number): number {
  const ms = turnLimitMs(t.config) * 1.1 + graceMs;
  if (ms > t.limits.seconds * 500)
    t.skip(`A stall of ${Math.ceil(ms / 1000)} s would take over half of the run's time. Raise limits.seconds.`);
  return ms;
}

/** An error may quote the request that failed. Without the tool listener, the turn goes with no tools. */
async function toolsWithSecrets(t: Context): Promise<CustomTool[] | undefined> {
  let url: string | undefined;
  await t.attempt(async () => ({ url } = (await toolListener(t)).open()), [secretsHidden]);
  return url ? [newTool('lookup', url, { authType: 'bearer', authConfig: newAuthConfig(t) })] : undefined;
}

const timeLimit = rule({
  id: 'elva/turns/time-limit',
  promise: 'A turn that does not stream is 504 once it passes the time limit, and not before.',
  operation: 'sendMessage',
  also: [recovers, secretsHidden],
  async check(t) {
    const [it, ms] = [await newListened(t), pastTheLimit(t, 4000)];
    const { answer } = await stallTurn(t, it, { ms, customTools: await toolsWithSecrets(t), about: 'stall' });
    if (!t.expect.soft(answer, `a turn that stalled for ${Math.round(ms / 1000)} s`).toBeRefused(504)) return;
    // A limit that the config does not state may have been shortened on purpose.
    const [took, limit = 0] = [Math.round(answer.endedAt - answer.startedAt), t.config.turnLimitMs];
    t.verify(took > limit * 0.75, `The turn was cut after ${took} of ${limit} ms.`, { cause: 'early' });
    await t.part('next turn', () => checkRecovery(t, it));
  },
  /** Any turn may find the model slow, which says nothing about what the request was for. */
  onAnswer({ retry }, { status, request, startedAt, endedAt }) {
    if (status === 504 && request.about !== 'stall' && endedAt - startedAt > 1000) retry('A turn timed out.');
  },
});

const incremental = rule({
  id: 'elva/streams/incremental',
  promise: 'Text is streamed while the model is still writing.',
  ...ofEvents,
  severity: 'warning',
  mustRepeat: true,
});

const outlasts = rule({
  id: 'elva/streams/outlast-time-limit',
  promise: 'A streamed turn may take longer than the limit of one that does not stream.',
  operation: 'sendMessage',
  severity: 'warning',
  also: [incremental],
  async check(t) {
    const [it, ms] = [await newListened(t), pastTheLimit(t, 200)];
    const { answer, prompt, expired } = await stallTurn(t, it, { stream: true, hold: 'middle', ms, about: 'stall' });
    if (answer.ok && !answer.events) t.stop('sendMessage');
    const received = answer.ok ? checkAnswer(t, answer).error : answer.text;
    const message = `A streamed turn failed while the model stalled for ${Math.round(ms / 1000)} s.`;
    const first = answer.events?.find(({ json }) => valueAt(json, ['type']) === 'content');
    if (!t.verify(received === undefined, { message, received }) || !expired || !first) return;
    const isEarly = prompt.stream && answer.endedAt - first.at > ms / 10;
    t.verify(isEarly, 'No text came until the model had finished.', incremental);
  },
});

const failureTold = rule({
  id: 'elva/streams/failure-told',
  promise: 'A stream whose model fails ends with an error event, and not with done.',
  ...ofEvents,
  also: [...streamRules, recovers, secretsHidden],
  check: (t) => failModel(t, 'middle'),
});

/** The contract has no status for a model that fails, so only a stream that has begun is judged. */
async function failModel(t: Context, fail: 'start' | 'middle'): Promise<void> {
  const it = await newListened(t);
  const [note, message, begun] = [t.unique(), t.unique(), 'The answer is'];
  let earlier: string | undefined;
  await t.part('next turn', async () => {
    await t.api.addManualMessage({ ...it.at, body: { message: note } });
    // If it does not read back even now, other rules say so.
    if ((await t.aside(() => t.api.getConversation(it.at).success())).value.text.includes(note)) earlier = note;
  });
  t.listener('model').script(message, [{ text: [begun, ' lost.'], fail }]);
  const body = { message, stream: true, customTools: await toolsWithSecrets(t) };
  const answer = await t.api.sendMessage({ ...it.at, body, unjudged: true }).response();
  const isWhole = answer.events !== undefined && !answer.failure;
  // An unjudged answer reaches no onAnswer by itself.
  for (const one of [secretsSearch, ...(isWhole ? streamRules : [])])
    one.onAnswer?.({ ...t, verify: (holds, ...notes) => t.verify(holds, one, ...notes) }, answer, []);
  if (isWhole) {
    const { error, parts = [] } = saidIn(answer);
    const isDone = error === undefined && streamIn(answer).end !== undefined;
    // A server may fall back on another model, or on words of its own.
    const isReplaced = parts.join('').replaceAll(begun, '').trim() !== '';
    t.verify(!isDone || isReplaced, 'The model failed, and the stream ended with done.', { received: parts });
  }
  await t.part('next turn', () => checkRecovery(t, it, earlier));
}

const { also } = failureTold;
const failsAtOnce = rule({ id: 'streams/fails-at-once', of: failureTold, also, check: (t) => failModel(t, 'start') });

export const failures = [timeLimit, outlasts, failureTold, failsAtOnce];
