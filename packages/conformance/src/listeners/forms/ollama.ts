import type { Prompt } from '../prompt.ts';
import { readChat } from './chat-completions.ts';
import type { ChatForm, Said } from './chat-form.ts';

/** Ollama's chat. It streams unless it is told not to, as one JSON value a line. */
export const ollamaChat: ChatForm = {
  path: /\/api\/chat$/,
  streamType: 'application/x-ndjson',
  read: (body) => ({ stream: body.stream !== false, ...readChat(body) }),
  whole: (said, prompt) => ({ ...part(prompt, said.text, said.calls), ...ending(said) }),

  streamed(said, prompt) {
    const parts = said.chunks.map((chunk) => part(prompt, chunk));
    if (said.calls.length > 0 || parts.length === 0) parts.push(part(prompt, '', said.calls));
    return [...parts, { ...part(prompt, ''), ...ending(said) }].map((line) => `${JSON.stringify(line)}\n`);
  },

  error: (_status, error) => ({ error }),
};

function part({ model }: Prompt, content: string, calls: Said['calls'] = []): object {
  const tool_calls = calls.map(({ name, input }) => ({ function: { name, arguments: input } }));
  const message = { role: 'assistant', content, ...(calls.length > 0 && { tool_calls }) };
  return { model, created_at: new Date().toISOString(), message, done: false };
}

function ending({ tokens }: Said): object {
  const nanoseconds = { total_duration: 3, load_duration: 1, prompt_eval_duration: 1, eval_duration: 1 };
  return {
    done: true,
    done_reason: 'stop',
    prompt_eval_count: tokens.input,
    eval_count: tokens.output,
    ...nanoseconds,
  };
}
