import { randomBytes } from 'node:crypto';
import type { Prompt } from './prompt.ts';

/** What the model says in one reply. */
export interface Completion {
  /** A list is streamed one chunk an entry. */
  text?: string | string[];
  /** `arguments` is sent as JSON. A string is sent as it stands. */
  toolCalls?: { name: string; arguments: unknown }[];
}

const freshId = (prefix: string) => `${prefix}${randomBytes(12).toString('hex')}`;
const tokensIn = (value: unknown) => Math.ceil(JSON.stringify(value).length / 4);

/** The body of an OpenAI chat completion, in the pieces in which it is written. There are at least two. */
export function encodeCompletion({ text = [], toolCalls = [] }: Completion, prompt: Prompt): string[] {
  const chunks = [text].flat();
  const calls = toolCalls.map(({ name, arguments: input = {} }) => ({
    id: freshId('call_'),
    type: 'function',
    function: { name, arguments: typeof input === 'string' ? input : JSON.stringify(input) },
  }));
  const head = { id: freshId('chatcmpl-'), created: Math.floor(Date.now() / 1000), model: prompt.model };
  const finish_reason = calls.length > 0 ? 'tool_calls' : 'stop';
  const [prompt_tokens, completion_tokens] = [tokensIn(prompt.messages), tokensIn([chunks, toolCalls])];
  const usage = { prompt_tokens, completion_tokens, total_tokens: prompt_tokens + completion_tokens };

  if (!prompt.stream) {
    const content = chunks.length === 0 && calls.length > 0 ? null : chunks.join('');
    const message = { role: 'assistant', content, ...(calls.length > 0 && { tool_calls: calls }) };
    const choices = [{ index: 0, message, finish_reason }];
    return ['{', JSON.stringify({ ...head, object: 'chat.completion', choices, usage }).slice(1)];
  }

  const event = (choice: object, rest?: object) => {
    const chunk = { ...head, object: 'chat.completion.chunk', choices: [{ index: 0, ...choice }], ...rest };
    return `data: ${JSON.stringify(chunk)}\n\n`;
  };
  const [first = { content: '' }, ...others] = [
    ...chunks.map((content) => ({ content })),
    ...calls.map((call, index) => ({ tool_calls: [{ index, ...call }] })),
  ];
  return [
    ...[{ role: 'assistant', ...first }, ...others].map((delta) => event({ delta, finish_reason: null })),
    event({ delta: {}, finish_reason }, { usage }),
    'data: [DONE]\n\n',
  ];
}
