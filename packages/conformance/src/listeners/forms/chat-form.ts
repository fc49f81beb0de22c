import { randomBytes } from 'node:crypto';
import { parseJson } from '../../contract/json.ts';
import type { Completion, Prompt, PromptMessage } from '../prompt.ts';

export type Fields = Record<string, unknown>;

/** One provider's way to ask a model and to get its reply. */
export interface ChatForm {
  /** Matches the end of the path, since a tunnel or a deployment's name may stand before it. */
  path: RegExp;
  streamType: string;
  /** Gives a string, the reason, if the provider would refuse the request. */
  read(body: Fields): Pick<Prompt, 'stream' | 'messages' | 'tools'> | string;
  /** The reply as one body. */
  whole(reply: Said, prompt: Prompt): object;
  /** The reply as a stream, in pieces. The first ends with the reply's first chunk, and more follow. */
  streamed(reply: Said, prompt: Prompt): string[];
  error(status: number, message: string): object;
}

/** A completion, with all that every form needs to write it. */
export interface Said {
  chunks: string[];
  text: string;
  /** `input` is for the forms that carry arguments as an object, and `json` for those that carry text. */
  calls: { name: string; json: string; input: unknown }[];
  tokens: { input: number; output: number };
}

export const freshId = (prefix: string): string => `${prefix}${randomBytes(12).toString('hex')}`;
export const tokensIn = (value: unknown): number => Math.ceil(JSON.stringify(value ?? '').length / 4);

export function toSaid({ text = [], toolCalls = [] }: Completion, prompt: Prompt): Said {
  const chunks = [text].flat();
  const calls = toolCalls.map(({ name, arguments: given = {} }) => {
    const json = typeof given === 'string' ? given : JSON.stringify(given);
    return { name, json, input: parseJson(json) ?? given };
  });
  const tokens = { input: tokensIn(prompt.messages), output: tokensIn([chunks, toolCalls]) };
  return { chunks, text: chunks.join(''), calls, tokens };
}

/** Writes events that are named after their `type`. The first piece ends with the first delta. */
export function namedEvents(events: { type: string }[]): string[] {
  const texts = events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
  const firstDelta = events.findIndex(({ type }) => type.endsWith('delta'));
  return [texts.splice(0, Math.max(1, firstDelta + 1)).join(''), ...texts];
}

// The target is under test, so nothing about the shape of its request is taken on trust.
export const record = (value: unknown): Fields => (typeof value === 'object' && value ? value : {}) as Fields;
export const records = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(record) : []);
export const string = (value: unknown): string => (typeof value === 'string' ? value : '');

/** The text of content that is a string or a list of parts. */
function textOf(content: unknown): string {
  const parts = records(content).flatMap(({ text }) => (typeof text === 'string' ? [text] : []));
  return typeof content === 'string' ? content : parts.join('\n');
}

export function toMessage(role: unknown, content: unknown, toolCalls: PromptMessage['toolCalls'] = []): PromptMessage {
  const text = textOf(content);
  return { role: role === 'developer' ? 'system' : string(role), text, ...(toolCalls.length > 0 && { toolCalls }) };
}

export function toCall(id: unknown, name: unknown, input: unknown): NonNullable<PromptMessage['toolCalls']>[number] {
  return { id: string(id), name: string(name), arguments: parseJson(string(input)) ?? input };
}

export function toTool({ name, description }: Fields, parameters: unknown): Prompt['tools'][number] {
  return { name: string(name), description: string(description), parameters };
}
