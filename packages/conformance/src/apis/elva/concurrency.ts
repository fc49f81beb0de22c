import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { race, type Write } from '../../engine/race.ts';
import { requests } from '../../engine/shared-rules.ts';
import { messagesOf } from './model/check-transcript.ts';
import { type Conversation, newConversation } from './model/conversation.ts';
import { readsAsLive } from './model/reads.ts';
import { lines, spoken } from './model/transcript.ts';
import { concurrency } from './rules.ts';
import { holdTurn } from './turns/held-turn.ts';
import { newListenedConversation } from './turns/listened.ts';
import { turnLimitMs } from './turns/time-limit.ts';
import { judgeAnswer } from './turns/turn.ts';
import type { Elva, ElvaScenario, ElvaTrial } from './types.ts';

type Kind = 'manual' | 'turn' | 'stream' | 'patch' | 'end';

function writeOf(t: ElvaTrial, { at }: Conversation, kind: Kind): Write<Elva> {
  const mark = t.mark();
  if (kind === 'end') return ['endConversation', at];
  if (kind === 'patch') return ['updateConversationMetadata', { ...at, body: { metadata: { run: mark } } }];
  if (kind === 'manual') return ['addManualMessage', { ...at, body: { message: mark } }];
  return ['sendMessage', { ...at, body: { message: `Say hello. ${mark}`, stream: kind === 'stream' } }];
}

/** Turns may interleave, so only what the history holds is judged, and not its order. */
async function outcome(t: ElvaTrial, { id, at }: Conversation, all: Exchange[]) {
  const { body } = await t.ok('getConversation', at);
  const messages = spoken(messagesOf(t, body));
  const own = all.filter(({ call }) => call.path?.conversationId === id);
  const ended = own.some(({ ok, operation }) => ok && operation.id === 'endConversation');
  let replies = messages.flatMap(({ role, content }) => (role === 'assistant' ? [content] : [])).join('\n');
  const wrong = all.find((exchange) => {
    const text = valueAt(exchange.call.body, ['message']);
    if (text === undefined) return false;
    const copies = messages.filter(({ role, content }) => role !== 'assistant' && content === text).length;
    if (!own.includes(exchange)) return copies > 0;
    const isTurn = exchange.operation.id === 'sendMessage';
    // A turn that the end overtook may be refused after its message was stored.
    if (!exchange.ok) return copies > (isTurn && ended ? 1 : 0);
    const { parts = [], error } = isTurn ? judgeAnswer(t, exchange) : {};
    if (error !== undefined) return copies > 1;
    const stored = parts.every((part) => replies.includes(part.trim()));
    for (const part of parts) replies = replies.replace(part.trim(), '');
    return copies !== 1 || !stored;
  });
  if (ended && readsAsLive(body.status))
    return { holds: false, message: 'The end was undone.', expected: 'ended', received: body.status };
  const message = `The history does not agree with the ${wrong?.status} answer to ${JSON.stringify(wrong?.call.body)}.`;
  return { holds: !wrong, message, received: lines(messages) };
}

const burst = (name: string, kinds: Kind[]): ElvaScenario => {
  const ending = kinds.includes('end');
  const rule = ending ? concurrency.end : concurrency.appends;
  return {
    id: `concurrency/${name}`,
    rules: [rule, ...(ending ? [] : [requests.concurrentAccepted])],
    run: (t) =>
      race(
        t,
        rule,
        async (): Promise<[Conversation, Write<Elva>[]]> => {
          const conversation = await newConversation(t);
          return [conversation, kinds.map((kind) => writeOf(t, conversation, kind))];
        },
        (conversation, answers) => outcome(t, conversation, answers),
        ending,
      ),
  };
};

/** State that a server keeps outside the request mixes up turns of different conversations. */
const sideBySide: ElvaScenario = {
  id: 'concurrency/side-by-side',
  rules: [concurrency.appends],
  run: (t) =>
    race(
      t,
      concurrency.appends,
      async (): Promise<[Conversation[], Write<Elva>[]]> => {
        const both = [await newConversation(t), await newConversation(t)];
        return [both, both.map((conversation) => writeOf(t, conversation, 'stream'))];
      },
      async ([first, second], answers) => {
        const result = await outcome(t, first as Conversation, answers);
        return result.holds ? outcome(t, second as Conversation, answers) : result;
      },
    ),
};

/** The model listener keeps a turn open, so the write lands inside it for certain. A server may make it wait. */
const duringTurn = (kind: 'manual' | 'end'): ElvaScenario => ({
  id: `concurrency/${kind}-during-turn`,
  rules: [concurrency.duringTurn],
  async run(t) {
    async function attempt(overlap: boolean) {
      const conversation = await newListenedConversation(t);
      const [operation, call] = writeOf(t, conversation, kind);
      const answers: Exchange[] = [];
      const write = async () => answers.push(await t.call(operation, { ...call, about: 'concurrent' }));
      const hold = { where: 'start', ms: Math.min(turnLimitMs(t.target) / 5, 3000), meanwhile: write } as const;
      const { exchange } = await t.trail.burst(() =>
        holdTurn(t, conversation, overlap ? hold : { where: 'start', ms: 0 }),
      );
      if (!overlap) await write();
      return outcome(t, conversation, [exchange, ...answers]);
    }
    const { holds, ...problem } = await attempt(true);
    if (!holds && !(await t.trail.aside(() => attempt(false))).value.holds) t.stop();
    t.check(concurrency.duringTurn, holds, problem);
  },
});

export const concurrencyScenarios = [
  burst('manual', ['manual', 'manual', 'manual', 'manual', 'patch', 'manual']),
  burst('turns', ['turn', 'stream', 'manual', 'turn']),
  burst('end-against-turn', ['turn', 'end', 'manual']),
  burst('end-against-writes', ['manual', 'patch', 'end', 'patch', 'manual']),
  sideBySide,
  duringTurn('manual'),
  duringTurn('end'),
];
