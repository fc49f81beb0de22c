import type { Prompt } from '../prompt.ts';
import {
  type ChatForm,
  type Fields,
  freshId,
  record,
  records,
  type Said,
  toCall,
  toMessage,
  toTool,
} from './chat-form.ts';

/** OpenAI's chat completions, which most providers offer too. */
export const chatCompletions: ChatForm = {
  path: /\/chat\/completions$/,
  streamType: 'text/event-stream',
  read: (body) => ({ stream: body.stream === true, ...readChat(body) }),

  whole(said, prompt) {
    const { head, calls, finish_reason, usage } = partsOf(said, prompt);
    const content = said.chunks.length === 0 && calls.length > 0 ? null : said.text;
    const message = { role: 'assistant', content, ...(calls.length > 0 && { tool_calls: calls }) };
    return { ...head, object: 'chat.completion', choices: [{ index: 0, message, finish_reason }], usage };
  },

  streamed(said, prompt) {
    const { head, calls, finish_reason, usage } = partsOf(said, prompt);
    const event = (choice: object, rest?: object) => {
      const chunk = { ...head, object: 'chat.completion.chunk', choices: [{ index: 0, ...choice }], ...rest };
      return `data: ${JSON.stringify(chunk)}\n\n`;
    };
    const [first = { content: '' }, ...others] = [
      ...said.chunks.map((content) => ({ content })),
      ...calls.map((call, index) => ({ tool_calls: [{ index, ...call }] })),
    ];
    return [
      ...[{ role: 'assistant', ...first }, ...others].map((delta) => event({ delta, finish_reason: null })),
      event({ delta: {}, finish_reason }, { usage }),
      'data: [DONE]\n\n',
    ];
  },

  error: (status, message) => ({ error: { message, type: status < 500 ? 'invalid_request_error' : 'server_error' } }),
};

export function readChat(body: Fields): Pick<Prompt, 'messages' | 'tools'> {
  const messages = records(body.messages).map(({ role, content, tool_calls, tool_call_id }) => {
    const calls = records(tool_calls).map((call) =>
      toCall(call.id, record(call.function).name, record(call.function).arguments),
    );
    return {
      ...toMessage(role, content, calls),
      ...(typeof tool_call_id === 'string' && { toolCallId: tool_call_id }),
    };
  });
  const functions = records(body.tools).map((tool) => record(tool.function));
  return { messages, tools: functions.map((tool) => toTool(tool, tool.parameters)) };
}

function partsOf({ calls, tokens: { input, output } }: Said, { model }: Prompt) {
  return {
    head: { id: freshId('chatcmpl-'), created: Math.floor(Date.now() / 1000), model },
    calls: calls.map(({ name, json }) => ({
      id: freshId('call_'),
      type: 'function',
      function: { name, arguments: json },
    })),
    finish_reason: calls.length > 0 ? 'tool_calls' : 'stop',
    usage: { prompt_tokens: input, completion_tokens: output, total_tokens: input + output },
  };
}
