import {
  completeTurn,
  type Engine,
  ModelError,
  randomIds,
  runTurn,
  type ScriptStep,
  systemClock,
} from '@turnwise/domain';
import { describe, expect, test } from 'vitest';
import { createModel } from '../src/model/create-model.ts';
import { localServer } from './support/local-server.ts';
import { modelEndpoint } from './support/model-endpoint.ts';

const ports = { clock: systemClock, model: createModel({ clock: systemClock, ids: randomIds }) };
const turnOn = (engine: Engine, more = {}) => ({
  engine,
  model: 'small',
  messages: [{ role: 'user' as const, content: 'Hi' }],
  signal: new AbortController().signal,
  ...more,
});
const remote = (baseUrl: string): Engine => ({ kind: 'openai-compatible', baseUrl, apiKey: 'key-123' });

describe.each<[string, (steps: ScriptStep[]) => Promise<Engine>]>([
  ['scripted', async (steps) => ({ kind: 'scripted', script: [{ steps }] })],
  ['OpenAI-compatible', async (steps) => remote((await modelEndpoint(steps)).url)],
])('the %s engine', (_name, engineFor) => {
  test('streams text, runs a tool, and goes on', async () => {
    const engine = await engineFor([
      { text: 'One moment', toolCalls: [{ name: 'add', args: { n: 1 } }] },
      { text: 'Two' },
    ]);
    const events = [];
    const tools = [{ name: 'add', run: async ({ n }: any) => String(n + 1) }];
    for await (const event of runTurn(ports, turnOn(engine, { tools }))) events.push(event);

    expect(events.map(({ type }) => type).join(' ')).toBe('text text message tool message text message end');
    const { result } = events.at(-1) as any;
    expect(result.text).toBe('One moment\n\nTwo');
    expect(result.messages[1]).toMatchObject({ role: 'tool', content: '2', name: 'add' });
    expect(result.usage.completionTokens).toBeGreaterThan(2);
  });

  test('stops for a tool that the client runs', async () => {
    const engine = await engineFor([{ toolCalls: [{ name: 'ask', args: { q: '?' } }] }]);
    const { clientCalls } = await completeTurn(ports, turnOn(engine, { tools: [{ name: 'ask' }] }));
    expect(clientCalls).toEqual([{ id: expect.any(String), name: 'ask', args: { q: '?' } }]);
  });

  test('gives up on a model that never stops calling tools', async () => {
    const engine = await engineFor(Array(20).fill({ toolCalls: [{ name: 'unknown' }] }));
    await expect(completeTurn(ports, turnOn(engine))).rejects.toThrow(/after 16 steps/);
  });

  test('fails in mid-answer with a ModelError', async () => {
    const engine = await engineFor([{ text: 'Half', error: 'broken' }]);
    await expect(completeTurn(ports, turnOn(engine))).rejects.toBeInstanceOf(ModelError);
  });

  test("ends a stalled answer with the signal's reason", async () => {
    const engine = await engineFor([{ delayMs: 600_000 }]);
    const turn = completeTurn(ports, turnOn(engine, { signal: AbortSignal.timeout(50) }));
    await expect(turn).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

test('a refusal by the provider is sent once, and its text is not passed on', async () => {
  const { url, requests } = await localServer((response) => response.writeHead(500).end('Bad key key-123'));
  await expect(completeTurn(ports, turnOn(remote(url)))).rejects.toThrow(
    /^The model provider answered with status 500. The provider is down or overloaded. Try again later.$/,
  );
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer key-123']);
});

test('an answer that just stops is not passed off as whole', async () => {
  const { url } = await localServer((response) => response.end('data: {"choices":[{"delta":{"content":"Ha"}}]}\n\n'));
  await expect(completeTurn(ports, turnOn(remote(url)))).rejects.toBeInstanceOf(ModelError);
});

test('a model that thinks aloud has not gone silent, and its thoughts are not its answer', async () => {
  const deltas = [{ reasoning_content: 'Hm' }, { reasoning_content: 'So' }, { content: 'Yes' }];
  const chunks = deltas.map((delta) => ({ choices: [{ delta, finish_reason: delta.content && 'stop' }] }));
  const { url } = await localServer((response) =>
    response.end(chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join('')),
  );
  const texts = [];
  for await (const event of ports.model.answer({ ...turnOn(remote(url)), tools: [] })) {
    if (event.type === 'text') texts.push(event.text);
  }
  expect(texts).toEqual(['', '', 'Yes']);
});

test("a provider's redirect is not followed", async () => {
  const elsewhere = await modelEndpoint([{ text: 'Hi' }]);
  const { url } = await localServer((response) => response.writeHead(307, { location: elsewhere.url }).end());
  await expect(completeTurn(ports, turnOn(remote(url)))).rejects.toThrow(/status 307/);
  expect(elsewhere.requests).toEqual([]);
});
