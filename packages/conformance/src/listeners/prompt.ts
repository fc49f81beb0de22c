import { parseJson } from '../contract/json.ts';
import type { ReceivedRequest } from './received-request.ts';

export interface PromptMessage {
  /** `developer` is given as `system`. */
  role: string;
  /** The text of all content parts. */
  text: string;
  /** `arguments` is parsed, or its text if that is not JSON. */
  toolCalls?: { id: string; name: string; arguments: unknown }[];
  toolCallId?: string;
}

/** What the target asked the model. */
export interface Prompt {
  model: string;
  stream: boolean;
  messages: PromptMessage[];
  tools: { name: string; description: string; parameters: unknown }[];
  /** The request body as sent. */
  raw: Record<string, unknown>;
  headers: Record<string, string>;
  /** Turns true if the target hangs up before the reply is whole. */
  aborted: boolean;
}

// The target is under test, so nothing about the shape of its request is taken on trust.
const record = (value: unknown) => (typeof value === 'object' && value ? value : {}) as Record<string, unknown>;
const records = (value: unknown) => (Array.isArray(value) ? value.map(record) : []);
const string = (value: unknown) => (typeof value === 'string' ? value : '');

export function readPrompt({ body, headers }: ReceivedRequest): Prompt {
  const raw = record(body);
  return {
    model: string(raw.model),
    stream: raw.stream === true,
    messages: records(raw.messages).map(readMessage),
    tools: records(raw.tools).map((tool) => {
      const { name, description, parameters } = record(tool.function);
      return { name: string(name), description: string(description), parameters };
    }),
    raw,
    headers,
    aborted: false,
  };
}

function readMessage({ role, content, tool_calls, tool_call_id }: Record<string, unknown>): PromptMessage {
  const parts = records(content).flatMap(({ text }) => (typeof text === 'string' ? [text] : []));
  const toolCalls = records(tool_calls).map((call) => {
    const { name, arguments: input } = record(call.function);
    return { id: string(call.id), name: string(name), arguments: parseJson(string(input)) ?? input };
  });
  return {
    role: role === 'developer' ? 'system' : string(role),
    text: typeof content === 'string' ? content : parts.join('\n'),
    ...(toolCalls.length > 0 && { toolCalls }),
    ...(typeof tool_call_id === 'string' && { toolCallId: tool_call_id }),
  };
}
