import Anthropic from '@anthropic-ai/sdk';
import { Ollama } from 'ollama';
import OpenAI from 'openai';
import { afterAll, describe, expect, test } from 'vitest';
import { startListeners } from '../../src/listeners/listeners.ts';

const listeners = await startListeners({ model: { models: ['small', 'large'] } });
const listener = listeners.model!;
afterAll(() => listeners.close());

const openai = new OpenAI({ baseURL: `${listener.url}/v1`, apiKey: 'none', maxRetries: 0 });
const anthropic = new Anthropic({ baseURL: listener.url, apiKey: 'none', maxRetries: 0 });
const ollama = new Ollama({ host: listener.url });
const model = 'small';
const parameters = { type: 'object' as const };
const add = { name: 'add', description: 'Adds.' };

/** Asks with a provider's own client, answers each tool call with "sum", and gives the last reply's text. */
type Converse = (question: string, onChunk?: (chunk: string) => void) => Promise<string>;

const responses =
  (history: 'repeated' | 'by response' | 'by item'): Converse =>
  async (question, onChunk) => {
    const tools = [{ type: 'function' as const, ...add, parameters, strict: false }];
    let next: { input: any[]; previous_response_id?: string } = { input: [{ role: 'user', content: question }] };
    for (;;) {
      const request = { model, instructions: 'Be brief.', tools, ...next };
      const stream = onChunk && openai.responses.stream(request);
      stream?.on('response.output_text.delta', ({ delta }) => onChunk?.(delta));
      const { id, output } = await (stream?.finalResponse() ?? openai.responses.create(request));
      const [item] = output as any[];
      if (item.type === 'message') return item.content[0].text;
      const result = { type: 'function_call_output', call_id: item.call_id, output: 'sum' };
      const call = history === 'by item' ? { type: 'item_reference', id: item.id } : item;
      next =
        history === 'by response'
          ? { previous_response_id: id, input: [result] }
          : { input: [...next.input, call, result] };
    }
  };

const clients: Record<string, Converse> = {
  'Responses, with the history repeated': responses('repeated'),
  'Responses, with previous_response_id': responses('by response'),
  'Responses, with item references': responses('by item'),

  async Anthropic(question, onChunk) {
    const messages: Anthropic.MessageParam[] = [{ role: 'user', content: question }];
    const system = [{ type: 'text' as const, text: 'Be brief.' }];
    const request = { model, max_tokens: 100, system, messages, tools: [{ ...add, input_schema: parameters }] };
    for (;;) {
      const asking = onChunk
        ? anthropic.messages
            .stream(request)
            .on('text', (chunk) => onChunk(chunk))
            .finalMessage()
        : anthropic.messages.create(request);
      const { content, stop_reason } = await asking;
      const [block] = content as any[];
      if (stop_reason === 'end_turn') return block.text;
      const result = { type: 'tool_result' as const, tool_use_id: block.id, content: 'sum' };
      messages.push({ role: 'assistant', content }, { role: 'user', content: [result] });
    }
  },

  async Ollama(question, onChunk) {
    const messages = [
      { role: 'system', content: 'Be brief.' },
      { role: 'user', content: question },
    ];
    const request = { model, messages, tools: [{ type: 'function', function: { ...add, parameters } }] };
    for (;;) {
      const reply = { role: 'assistant', content: '', tool_calls: [] as unknown[] };
      for await (const { message } of onChunk
        ? await ollama.chat({ ...request, stream: true })
        : [await ollama.chat(request)]) {
        if (message.content) onChunk?.(message.content);
        reply.content += message.content;
        reply.tool_calls.push(...(message.tool_calls ?? []));
      }
      if (reply.tool_calls.length === 0) return reply.content;
      messages.push(reply, { role: 'tool', content: 'sum' });
    }
  },
};

describe.each(Object.entries(clients))('%s', (name, converse) => {
  test.each([false, true])('runs a tool loop, and its prompts read as any other (stream: %s)', async (stream) => {
    const question = `${name} ${stream}`;
    const script = listener.script(question, [
      { toolCalls: [{ name: 'add', arguments: { a: 1 } }] },
      { text: ['t', 'wo 🎉'] },
    ]);
    expect(await converse(question, stream ? () => {} : undefined)).toBe('two 🎉');
    const { messages } = script.prompts[1]!;
    expect(script.prompts[1]).toMatchObject({
      model,
      stream,
      tools: [{ ...add, parameters }],
      messages: [
        { role: 'system', text: 'Be brief.' },
        { role: 'user', text: question },
        { role: 'assistant', toolCalls: [{ name: 'add', arguments: { a: 1 } }] },
        { role: 'tool', text: 'sum' },
      ],
    });
    expect(messages[3]!.toolCallId ?? '').toBe(messages[2]!.toolCalls![0]!.id);
  });

  test('gets the first chunk of a reply that is held, and an error for one that fails', async () => {
    const failures = [{ fail: 'start' as const }, { text: ['a', 'b'], fail: 'middle' as const }];
    const script = listener.script(`${name} held`, [{ text: ['a', 'b'], hold: 'middle' }, ...failures]);
    expect(await converse(`${name} held`, script.release)).toBe('ab');
    await expect(converse(`${name} held`)).rejects.toThrow('as it was scripted to');
    await expect(converse(`${name} held`, () => {})).rejects.toThrow();
  });
});

test('a response that was never given cannot be continued', async () => {
  await expect(openai.responses.create({ model, previous_response_id: 'resp_0', input: 'x' })).rejects.toThrow('400');
});

test('embeds each input the same way every time, and uses up no reply', async () => {
  const script = listener.script('embedded', []);
  const input = ['embedded', 'other'];
  const embed = async (more: object) =>
    (await openai.embeddings.create({ model, input, ...more })).data.map(({ embedding }) => [...embedding]);
  const [first, second] = await embed({});
  expect(first).toHaveLength(1536);
  expect(Math.hypot(...first!)).toBeCloseTo(1);
  expect(first).not.toEqual(second);
  expect(await embed({ encoding_format: 'float' })).toEqual([first, second]);
  expect((await ollama.embed({ model, input, dimensions: 8 })).embeddings).toEqual(await embed({ dimensions: 8 }));
  expect((await ollama.embeddings({ model, prompt: 'embedded' })).embedding).toHaveLength(768);
  await expect(embed({ dimensions: 1e9 })).rejects.toThrow('1 to 8192 dimensions');
  expect(script.prompts).toEqual([]);
});

test('lists its models to every client', async () => {
  const lists = [(await openai.models.list()).data, (await anthropic.models.list()).data];
  const names = [
    ...lists.map((list) => list.map(({ id }) => id)),
    (await ollama.list()).models.map(({ name }) => name),
  ];
  expect(names).toEqual(Array(3).fill(['small', 'large']));
  expect((await openai.models.retrieve('any')).id).toBe('any');
  expect((await ollama.show({ model })).capabilities).toContain('tools');
  expect((await anthropic.messages.countTokens({ model, messages: [] })).input_tokens).toBeGreaterThan(0);
});

test('names each call in a form that it does not know, without its query', async () => {
  const post = async (path: string, body = '{}') => (await fetch(listener.url + path, { method: 'POST', body })).status;
  const gemini = '/v1beta/models/x:generateContent';
  const statuses = [await post(`${gemini}?key=hush`), await post(gemini), await post('/v1/responses', '<xml/>')];
  await fetch(`${listener.url}/health`);
  expect(statuses).toEqual([404, 404, 400]);
  expect(listener.unknownForms).toEqual([
    `POST ${gemini}`,
    `POST ${gemini}`,
    'POST /v1/responses with a body that is not JSON',
  ]);
});
