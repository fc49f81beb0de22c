import { randomUUID } from 'node:crypto';
import type { ContentBlock, MessageSegment, ModelMessage } from '../../generated/domus/types.gen.ts';
import { type JsonObject, values } from '../../packs/authoring.ts';
import type { Context } from './rule.ts';

/** The one tool that the vendor names. */
export const toolName = 'task.create_tasks';

const line = values.dealLines()();
/** For checks that are not about text. A firewall lets it through, and so a 403 for it is the server's own. */
export const withoutMarkup = line.map((text) => text.replace(/[!-/:-@[-`{-~\p{Cc}]/gu, ''));

/** A generated line that holds `mark`, for a message whose text is free. Set-ups stay plain, so that no value blocks them. */
export const words = (t: Context, mark = t.unique()): string => values.withMark(mark, t.run.draw(withoutMarkup));

export const textBlock = (content: string): ContentBlock => ({ id: randomUUID(), type: 'text', content });
export const textSegment = (text: string): MessageSegment => ({ type: 'text', text });
export const said = (role: ModelMessage['role'], text: string): ModelMessage => ({
  role,
  segments: [textSegment(text)],
});

/** A user's message and its answer. */
export const round = (mark: string) => [said('user', `${mark} asks`), said('assistant', `${mark} says`)];

/** An assistant's call of the tool, and the result. */
export function toolRun(id: string, content: JsonObject = { created: 1 }, input?: JsonObject): ModelMessage[] {
  const call = { id, name: toolName, arguments: input ?? { tasks: [{ title: 'Buy milk' }] } };
  return [
    { role: 'assistant', segments: [{ type: 'tool_call', tool_call: call }] },
    { role: 'tool', segments: [{ type: 'tool_result', tool_result: { tool_call_id: id, name: toolName, content } }] },
  ];
}

/** Whether a mark stands anywhere in a value, whatever its shape. */
export const mentions = (value: unknown, mark: string): boolean => JSON.stringify(value ?? null).includes(mark);
