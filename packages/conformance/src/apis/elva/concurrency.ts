import { type Call, type RuleResponse, valueAt } from '../../packs/authoring.ts';
import { type Context, type Conversation, newConversation, rule } from './conversation.ts';
import { lines, messagesOf, spoken } from './history.ts';
import { readsAsLive } from './lifecycle.ts';
import { newListened, stallTurn } from './listened.ts';
import { checkAnswer, turnLimitMs } from './turns.ts';

type Kind = 'manual' | 'turn' | 'stream' | 'patch' | 'end';

function writeOf(t: Context, { at }: Conversation, kind: Kind): Call<'elva'> {
  const mark = t.unique();
  if (kind === 'end') return ['endConversation', at];
  if (kind === 'patch') return ['updateConversationMetadata', { ...at, body: { metadata: { run: mark } } }];
  if (kind === 'manual') return ['addManualMessage', { ...at, body: { message: mark } }];
  return ['sendMessage', { ...at, body: { message: `Say hello. ${mark}`, stream: kind === 'stream' } }];
}

/** Turns may interleave, so only what the history holds is judged, and not its order. */
async function outcome(t: Context, it: Conversation, all: RuleResponse[]) {
  const body = await t.api.getConversation(it.at);
  const messages = spoken(messagesOf(t, body));
  const own = all.filter(({ request }) => request.path?.conversationId === it.id);
  const ended = own.some(({ ok, operation }) => ok && operation === 'endConversation');
  let replies = messages.flatMap(({ role, content }) => (role === 'assistant' ? [content] : [])).join('\n');
  const wrong = all.find((answer) => {
    const text = valueAt(answer.request.body, ['message']);
    const copies = messages.filter(({ role, content }) => role !== 'assistant' && content === text).length;
    if (text === undefined || !own.includes(answer)) return copies > 0;
    const isTurn = answer.operation === 'sendMessage';
    // A turn that the end overtook may be refused after its message was stored.
    if (!answer.ok) return copies > (isTurn && ended ? 1 : 0);
    const { parts = [], error } = isTurn ? checkAnswer(t, answer) : {};
    if (error !== undefined) return copies > 1;
    const isStored = parts.every((part) => replies.includes(part.trim()));
    for (const part of parts) replies = replies.replace(part.trim(), '');
    return copies !== 1 || !isStored;
  });
  if (ended && readsAsLive(body.status, it))
    return { holds: false, message: 'The end was undone.', expected: 'ended', received: body.status };
  const message = `The history does not agree with the ${wrong?.status} answer to ${JSON.stringify(wrong?.request.body)}.`;
  return { holds: !wrong, message, received: lines(messages) };
}

/** Sends all of these at once, each list to a new conversation. */
function burst(t: Context, label: string, ...lists: Kind[][]): Promise<void> {
  async function prepare(): Promise<[Conversation[], Call<'elva'>[]]> {
    const [all, writes]: [Conversation[], Call<'elva'>[]] = [[], []];
    for (const kinds of lists) {
      const it = await newConversation(t);
      all.push(it);
      writes.push(...kinds.map((kind) => writeOf(t, it, kind)));
    }
    return [all, writes];
  }
  async function each([it, ...rest]: Conversation[], answers: RuleResponse[]): ReturnType<typeof outcome> {
    const result = await outcome(t, it as Conversation, answers);
    return result.holds && rest.length > 0 ? each(rest, answers) : result;
  }
  return t.part(label, () => t.race({ prepare, outcome: each, mayRefuse: lists.flat().includes('end') }));
}

const messagesKept = rule({
  id: 'elva/concurrency/messages-kept',
  promise: 'Messages that are sent at once are each stored once, in their own conversation.',
  pointer: '#/paths',
  harm: 'data',
  perOperation: true,
  also: ['requests/concurrent-accepted'],
  async check(t) {
    await burst(t, 'manual', ['manual', 'manual', 'manual', 'manual', 'patch', 'manual']);
    await burst(t, 'turns', ['turn', 'stream', 'manual', 'turn']);
    // State that a server keeps outside the request mixes up turns of different conversations.
    await burst(t, 'side by side', ['stream'], ['stream']);
  },
});

const endHolds = rule({
  id: 'elva/concurrency/end-holds',
  promise: 'A write that races with the end is stored or refused, and the conversation stays ended.',
  operation: 'endConversation',
  harm: 'data',
  async check(t) {
    await burst(t, 'turn', ['turn', 'end', 'manual']);
    await burst(t, 'writes', ['manual', 'patch', 'end', 'patch', 'manual']);
  },
});

const duringTurn = rule({
  id: 'elva/concurrency/write-during-turn',
  promise: 'A write that is acknowledged while a turn runs is not undone by that turn.',
  operation: 'sendMessage',
  harm: 'data',
  async check(t) {
    // The model listener keeps a turn open, so the write lands inside it for certain. A server may make it wait.
    async function attempt(kind: Kind, overlap: boolean) {
      const it = await newListened(t);
      const [operation, request] = writeOf(t, it, kind);
      const answers: RuleResponse[] = [];
      const meanwhile = async () =>
        answers.push(await t.send(operation, { ...request, about: 'concurrent' }).response());
      const stall = overlap ? { ms: Math.min(turnLimitMs(t.config) / 5, 3000), meanwhile } : { ms: 0 };
      const { answer } = await t.together(() => stallTurn(t, it, stall));
      if (!overlap) await meanwhile();
      return outcome(t, it, [answer, ...answers]);
    }
    for (const kind of ['manual', 'end'] as const) {
      await t.part(kind, async () => {
        const { holds, ...details } = await attempt(kind, true);
        if (!holds && !(await t.aside(() => attempt(kind, false))).value.holds) t.stop();
        t.verify(holds, details);
      });
    }
  },
});

export const concurrency = [messagesKept, endHolds, duringTurn];
