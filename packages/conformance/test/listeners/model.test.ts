import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { generateText, jsonSchema, stepCountIs, streamText, tool } from 'ai';
import { afterAll, expect, test } from 'vitest';
import { startListeners } from '../../src/listeners/listeners.ts';

const listeners = await startListeners({ model: {} });
const listener = listeners.model!;
afterAll(() => listeners.close());

const model = createOpenAICompatible({ name: 'listener', baseURL: `${listener.url}/v1` })('small');
const ask = async (prompt: string) => (await generateText({ model, prompt, maxRetries: 0 })).text;
const post = (body: object, signal?: AbortSignal) =>
  fetch(`${listener.url}/v1/chat/completions`, { method: 'POST', body: JSON.stringify(body), signal });
const streamed = (content: string) => ({ stream: true, messages: [{ role: 'user', content }] });

test('uses replies in order and repeats the last, and the newest script wins', async () => {
  listener.script('old"é', [{ text: 'one' }, (prompt) => ({ text: prompt.model })]);
  listener.script('new', [{ text: ['a', 'b'] }]);
  const answers = [];
  for (const prompt of ['old"é', 'old"é', 'old"é', 'new old"é', 'other']) answers.push(await ask(prompt));
  expect(answers).toEqual(['one', 'small', 'small', 'ab', 'Noted, thank you.']);
});

test.each([generateText, streamText])('runs a tool loop with a real client (%#)', async (run) => {
  const script = listener.script('loop', [
    { toolCalls: [{ name: 'add', arguments: { a: 1 } }] },
    { text: ['t', 'wo'] },
  ]);
  const add = tool({ description: 'Adds.', inputSchema: jsonSchema({ type: 'object' }), execute: async () => 'sum' });
  const result = await run({ model, prompt: 'loop', tools: { add }, stopWhen: stepCountIs(3) });
  expect(await result.text).toBe('two');
  expect((await result.usage).totalTokens).toBeGreaterThan(0);
  const { tools, messages } = script.prompts[1]!;
  expect(tools).toEqual([{ name: 'add', description: 'Adds.', parameters: { type: 'object' } }]);
  expect(messages[1]!.toolCalls).toMatchObject([{ name: 'add', arguments: { a: 1 } }]);
  expect(messages[2]).toEqual({ role: 'tool', text: 'sum', toolCallId: messages[1]!.toolCalls![0]!.id });
});

test('flattens content parts, and survives a malformed prompt', async () => {
  const script = listener.script('parts', []);
  await post({ messages: [{ role: 'developer', content: [{ text: 'parts' }, {}, { text: 'b' }] }, null], tools: 1 });
  expect(script.prompts[0]!.messages).toEqual([
    { role: 'system', text: 'parts\nb' },
    { role: '', text: '' },
  ]);
});

test('holds in the middle until released', async () => {
  const script = listener.script('held', [{ text: ['first', 'second'], hold: 'middle' }]);
  const body = (await post(streamed('held'))).body!.pipeThrough(new TextDecoderStream());
  const reader = body.getReader();
  expect((await reader.read()).value).toMatch(/^data: .*"first".*\n\n$/);
  reader.releaseLock();
  script.release();
  let rest = '';
  for await (const piece of body) rest += piece;
  expect(rest).toMatch(/"second".*\[DONE\]/s);
});

test('notices when the target hangs up', async () => {
  const script = listener.script('stalled', [{ hold: 'start' }]);
  const controller = new AbortController();
  const pending = post(streamed('stalled'), controller.signal).catch(() => {});
  await script.until((prompts) => prompts.length === 1, 30_000);
  expect(script.prompts[0]!.aborted).toBe(false);
  controller.abort();
  await pending;
  expect(await script.until(([prompt]) => prompt?.aborted, 30_000)).toBe(true);
});

test('fails at the start or in the middle, which is no abort', async () => {
  const script = listener.script('broken', [{ fail: 'start' }, { text: ['a', 'b'], fail: 'middle' }]);
  expect((await post(streamed('broken'))).status).toBe(500);
  await expect((await post(streamed('broken'))).text()).rejects.toThrow();
  await expect(ask('broken')).rejects.toThrow();
  expect(script.prompts.map(({ aborted }) => aborted)).toEqual([false, false, false]);
});
