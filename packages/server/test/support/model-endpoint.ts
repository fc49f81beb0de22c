import type { ScriptStep } from '@turnwise/domain';
import { localServer } from './local-server.ts';

/** An OpenAI-compatible endpoint that plays one step for each request. A step with a delay never answers. */
export async function modelEndpoint(steps: ScriptStep[], address = {}) {
  const left = [...steps];
  const server = await localServer((response) => {
    const { text = '', toolCalls = [], error, delayMs } = left.shift() ?? { error: 'no step is left' };
    const send = (data: object) => response.write(`data: ${JSON.stringify(data)}\n\n`);
    const delta = (delta: object, finish_reason?: string) => send({ choices: [{ index: 0, delta, finish_reason }] });
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    if (delayMs) return;
    for (const content of text.match(/\s*\S+/g) ?? []) delta({ content });
    if (error) return response.end(`data: ${JSON.stringify({ error: { message: error } })}\n\n`);
    for (const [index, { name, args = {} }] of toolCalls.entries()) {
      const call = {
        index,
        id: `call_${index}`,
        type: 'function',
        function: { name, arguments: JSON.stringify(args) },
      };
      delta({ tool_calls: [call] });
    }
    delta({}, toolCalls.length > 0 ? 'tool_calls' : 'stop');
    send({ choices: [], usage: { prompt_tokens: 1, completion_tokens: 2 } });
    response.end('data: [DONE]\n\n');
  }, address);
  return { ...server, prompts: () => server.requests.map(({ body }) => JSON.parse(body)) };
}
