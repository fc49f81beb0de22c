import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { domus, records } from '../src/apis/domus/index.ts';
import {
  systemClock as clock,
  createMemoryStore,
  createRuntime,
  createScriptedModel,
  deriveKeys,
  randomIds as ids,
  type MemorySnapshot,
  silentLog,
} from '../src/index.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const caller = { familyId: ids.uuid(), userId: ids.uuid() };
const script = [
  { when: 'slow', steps: [{ delayMs: 100_000, text: 'At last' }] },
  { when: 'break', steps: [{ text: 'Let me', error: 'Overloaded.' }] },
  { when: 'stall', steps: [{ delayMs: 3_600_000 }] },
  { when: 'tool', steps: [{ toolCalls: [{ name: 'pay' }] }, { delayMs: 100_000, text: 'Paid' }] },
];

/** A process. With a snapshot, it is the one that starts after another was killed at that moment. */
async function start(snapshot?: MemorySnapshot) {
  const store = createMemoryStore();
  const outbound = { send: vi.fn(async () => ({ status: 200, body: 'ok' })) };
  const ports = { store, clock, ids, outbound, log: silentLog, keys: deriveKeys('test'), timeScale: 1 };
  const { services, wake } = createRuntime({ ...ports, model: createScriptedModel(ports) }, domus.queues!);
  const family = {
    id: caller.familyId,
    providers: [{ id: 'p', engine: { kind: 'scripted' as const, script } }],
    assistant: { providerId: 'p', tools: [{ name: 'pay', http: { url: 'https://tool.test' } }] },
  };
  if (snapshot) store.restore(snapshot);
  else await store.write('seed', (db) => domus.world.seed(db, { families: [family] }, services));
  wake();

  const context = { ...services, caller, signal: new AbortController().signal };
  const call = async (id: keyof typeof domus.handlers, input = {}): Promise<any> => {
    try {
      return (await (domus.handlers[id] as any)(input, context)).body.data;
    } catch (refusal: any) {
      return refusal.status;
    }
  };
  const send = (content: string, more = {}) => {
    const body = { contents: [{ id: 'b', type: 'text', content }], stream_enabled: true, ...more };
    return call('sendChatMessage', { headers: { 'X-Timezone': 'UTC' }, body });
  };
  const statuses = async ({ conversation_id }: any) =>
    (await store.read((db) => db.messages(records.messages, conversation_id))).map(({ status }) => status);
  const activeTurn = async () => (await call('listChatConversations', { query: {} })).conversations[0].active_turn_id;
  /** Each state in which a client who polls would see the answer. */
  const follow = async ({ conversation_id: id }: any, ms: number) => {
    const seen = new Set<string>();
    for (let waited = 0; waited < ms; waited += 50) {
      await vi.advanceTimersByTimeAsync(50);
      const [, reply] = (await call('getChatConversationHistory', { path: { id }, query: {} })).messages;
      if (reply) seen.add(`${reply.status}: ${reply.contents[0].content}`);
    }
    return [...seen];
  };
  return { store, outbound, call, send, statuses, activeTurn, follow };
}

test('a blocking turn needs no timer to fire, and leaves none', async () => {
  const { send } = await start();
  const { conversation_id } = await send('One');
  expect((await send('Two', { conversation_id, stream_enabled: false })).ui_message_sequence).toBe(3);
  await vi.advanceTimersByTimeAsync(0);
  expect(vi.getTimerCount()).toBe(0);
});

test("the built-in engine's turn in stream mode is active for a second and a half", async () => {
  const { send, activeTurn } = await start();
  const { turn_id } = await send('Hello');
  await vi.advanceTimersByTimeAsync(1499);
  expect(await activeTurn()).toBe(turn_id);
  await vi.advanceTimersByTimeAsync(1);
  expect(await activeTurn()).toBeNull();
});

test.each([
  ['Hi', ['streaming: You', 'streaming: You said:', 'streaming: You said: Hi', 'completed: You said: Hi']],
  ['break', ['streaming: Let', 'streaming: Let me', 'failed: Let me']],
])("the built-in engine's answer to %s grows while its turn is active", async (text, states) => {
  const { send, follow } = await start();
  expect(await follow(await send(text), 1500)).toEqual(states);
});

test("the built-in engine's answer goes on after a kill, and never shrinks", async () => {
  const killed = await start();
  const sent = await killed.send('Hi');
  expect((await killed.follow(sent, 900)).at(-1)).toBe('streaming: You said:');
  vi.clearAllTimers();

  const { follow, statuses } = await start(killed.store.snapshot());
  const states = await follow(sent, 11_000);
  expect(states).toEqual(['streaming: You said:', 'streaming: You said: Hi', 'completed: You said: Hi']);
  expect(await statuses(sent)).toEqual(['completed', 'completed']);
});

test('title, suggestions and the next message wait for 30 seconds at most', async () => {
  const { send, call } = await start();
  const { conversation_id, turn_id } = await send('A slow trip');
  const answers: unknown[] = [];
  const waits = [
    call('generateChatConversationTitle', { path: { id: conversation_id } }),
    call('getChatTurnSuggestions', { path: { id: turn_id }, query: { conversation_id } }),
    send('Next', { conversation_id }),
  ];
  for (const wait of waits) wait.then((answer) => answers.push(answer));
  await vi.advanceTimersByTimeAsync(29_999);
  expect(answers).toEqual([]);
  await vi.advanceTimersByTimeAsync(1);
  expect(await Promise.all(waits)).toEqual([{ title: 'A slow trip', title_emoji: '🧳' }, 504, 409]);
});

test('a model that stalls fails its turn', async () => {
  const { send, statuses, activeTurn } = await start();
  const sent = await send('stall');
  await vi.advanceTimersByTimeAsync(182_000);
  expect([await activeTurn(), await statuses(sent)]).toEqual([null, ['completed', 'failed']]);
});

test.each([
  ['before any answer is answered anew', 'slow', ['completed', 'completed']],
  [
    'after a tool ran fails, and the tool does not run again',
    'tool',
    ['completed', 'completed', 'completed', 'failed'],
  ],
])('a turn that was killed %s', async (_name, text, expected) => {
  const killed = await start();
  const sent = await killed.send(text);
  await vi.advanceTimersByTimeAsync(2000);
  vi.clearAllTimers();

  const { statuses, activeTurn, outbound } = await start(killed.store.snapshot());
  await vi.advanceTimersByTimeAsync(120_000);
  expect([await activeTurn(), await statuses(sent)]).toEqual([null, expected]);
  expect(outbound.send).not.toHaveBeenCalled();
});

test('a conversation is recent for 30 minutes', async () => {
  const { send, call } = await start();
  const { conversation_id } = await send('Hello', { stream_enabled: false });
  await vi.advanceTimersByTimeAsync(30 * 60_000 - 1);
  expect(await call('getOrCreateVoiceConversationID')).toEqual({ conversation_id, is_new: false });
  await vi.advanceTimersByTimeAsync(1);
  expect((await call('getOrCreateVoiceConversationID')).is_new).toBe(true);
});
