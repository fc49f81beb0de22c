import { valueAt } from '../../../contract/json.ts';
import type { CustomTool } from '../../../generated/elva/types.gen.ts';
import type { StreamEvent } from '../../../http/receive.ts';
import { checkSecrets } from '../every-answer.ts';
import type { Conversation } from '../model/conversation.ts';
import { streams, tools, turns } from '../rules.ts';
import { newAuthConfig, newTool, toolListener } from '../tools/definitions.ts';
import type { ElvaScenario, ElvaTrial } from '../types.ts';
import { holdTurn } from './held-turn.ts';
import { newListenedConversation } from './listened.ts';
import { judgeStream } from './stream.ts';
import { turnLimitMs } from './time-limit.ts';
import { judgeAnswer } from './turn.ts';

/** A stall that is clearly past the limit. Skips if the run has no time for it. */
function pastTheLimit(t: ElvaTrial, graceMs: number): number {
  const ms = turnLimitMs(t.target) * 1.1 + graceMs;
  if (ms > t.session.budget.limits.seconds * 500)
    t.skip(`A stall of ${Math.ceil(ms / 1000)} s would take over half of the run's time. Raise limits.seconds.`);
  return ms;
}

/** What is kept of the failed turn itself is open, and a server may need a moment to let go of it. */
async function checkRecovery(t: ElvaTrial, { at }: Conversation, earlier?: string): Promise<void> {
  const message = t.mark();
  t.listener('model').script(message, [{ text: 'Back again.' }]);
  const send = () => t.call('sendMessage', { ...at, body: { message }, about: 'after-failure' });
  let { ok, status } = await send();
  if (status === 409) ({ ok, status } = await t.sleep(3000).then(send));
  if (!t.check(turns.recovers, ok, { message: `The next turn was answered ${status}.` }) || !earlier) return;
  const { text } = await t.ok('getConversation', at);
  t.check(turns.recovers, text.includes(earlier), { message: 'An earlier message is gone.', expected: earlier });
}

/** Adds a message, and gives its text if it reads back. If it does not, other rules say so. */
async function noteThatReads(t: ElvaTrial, { at }: Conversation): Promise<string | undefined> {
  const message = t.mark();
  await t.ok('addManualMessage', { ...at, body: { message } });
  return (await t.trail.aside(() => t.ok('getConversation', at))).value.text.includes(message) ? message : undefined;
}

/** An error may quote the request that failed. Without the tool listener, the turn goes with no tools. */
async function toolsWithSecrets(t: ElvaTrial): Promise<CustomTool[] | undefined> {
  let all: CustomTool[] | undefined;
  await t.attempt(async () => {
    const { url } = (await toolListener(t)).open();
    all = [newTool('lookup', url, { authType: 'bearer', authConfig: newAuthConfig(t) })];
  }, [tools.secrets]);
  return all;
}

const timeout: ElvaScenario = {
  id: 'turns/stalled',
  rules: [turns.limited, turns.recovers],
  async run(t) {
    const conversation = await newListenedConversation(t);
    const ms = pastTheLimit(t, 4000);
    const { exchange } = await holdTurn(t, conversation, {
      where: 'start',
      ms,
      customTools: await toolsWithSecrets(t),
      about: 'stall',
    });
    if (!t.refused(turns.limited, exchange, `a turn that stalled for ${Math.round(ms / 1000)} s`, [504])) return;
    // A limit that the config does not state may have been shortened on purpose.
    const [took, limit = 0] = [Math.round(exchange.endedAt - exchange.startedAt), t.target.turnLimitMs];
    t.check(turns.limited, took > limit * 0.75, {
      message: `The turn was cut after ${took} of ${limit} ms.`,
      cause: 'early',
    });
    await t.probe('next turn', () => checkRecovery(t, conversation));
  },
};

const longStream: ElvaScenario = {
  id: 'streams/stalled',
  rules: [streams.unlimited, streams.incremental],
  async run(t) {
    const conversation = await newListenedConversation(t);
    const ms = pastTheLimit(t, 200);
    const { exchange, prompt, expired } = await holdTurn(t, conversation, {
      stream: true,
      where: 'middle',
      ms,
      about: 'stall',
    });
    if (exchange.ok && !exchange.events) t.stop('sendMessage');
    const error = exchange.ok ? judgeAnswer(t, exchange).error : exchange.text;
    const message = `A streamed turn failed while the model stalled for ${Math.round(ms / 1000)} s.`;
    if (!t.check(streams.unlimited, error === undefined, { message, received: error }) || !expired) return;
    const isText = ({ json }: StreamEvent): boolean => valueAt(json, ['type']) === 'content';
    const first = exchange.events?.find(isText)?.at;
    if (first === undefined) return;
    t.check(streams.incremental, prompt.stream && exchange.endedAt - first > ms / 10, {
      message: 'No text came until the model had finished.',
    });
  },
};

/** The contract has no status for a model that fails, so only a stream that has begun is judged. */
const failedModel = (fail: 'start' | 'middle'): ElvaScenario => ({
  id: `streams/model-fails-${fail}`,
  rules: [streams.failure, streams.terminal, turns.recovers],
  async run(t) {
    const conversation = await newListenedConversation(t);
    let earlier: string | undefined;
    await t.probe('next turn', async () => {
      earlier = await noteThatReads(t, conversation);
    });
    const [message, begun] = [t.mark(), 'The answer is'];
    t.listener('model').script(message, [{ text: [begun, ' lost.'], fail }]);
    const body = { message, stream: true, customTools: await toolsWithSecrets(t) };
    const exchange = await t.call('sendMessage', { ...conversation.at, body, unjudged: true });
    checkSecrets(t, exchange);
    if (exchange.events && exchange.failure?.kind !== 'timeout') {
      const { error, parts = [] } = judgeStream(t, exchange);
      const done = exchange.events.some(({ json }) => valueAt(json, ['type']) === 'done');
      // A server may fall back on another model, or on words of its own.
      const replaced = parts.join('').replaceAll(begun, '').trim() !== '';
      t.check(streams.failure, error !== undefined || !done || replaced, {
        message: 'The model failed, and the stream ended with done.',
        received: parts,
      });
    }
    await t.probe('next turn', () => checkRecovery(t, conversation, earlier));
  },
});

export const stallScenarios = [timeout, longStream];
export const failureScenarios = [failedModel('middle'), failedModel('start')];
