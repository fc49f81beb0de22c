import type { JsonObject } from '../../contract/json.ts';
import type { MessageSegment, ModelMessage } from '../../generated/domus/types.gen.ts';

/** The one tool that the vendor names. */
export const toolName = 'task.create_tasks';

/** Stands beside the modelVisibleData of a tool's result. */
export const hiddenText = 'not for the model';

export const textSegment = (text: string): MessageSegment => ({ type: 'text', text });

export const callSegment = (id: string, input: JsonObject = { tasks: [{ title: 'Buy milk' }] }): MessageSegment => ({
  type: 'tool_call',
  tool_call: { id, name: toolName, arguments: input },
});

export const resultSegment = (id: string, content: JsonObject = { created: 1 }): MessageSegment => ({
  type: 'tool_result',
  tool_result: { tool_call_id: id, name: toolName, content },
});

export const said = (role: ModelMessage['role'], text: string): ModelMessage => ({
  role,
  segments: [textSegment(text)],
});

/** A user's message and its answer. */
export const round = (mark: string): ModelMessage[] => [
  said('user', `${mark} asks`),
  said('assistant', `${mark} says`),
];

/** An assistant's call of the tool, and the result. */
export const toolRun = (id: string, content?: JsonObject, input?: JsonObject): ModelMessage[] => [
  { role: 'assistant', segments: [callSegment(id, input)] },
  { role: 'tool', segments: [resultSegment(id, content)] },
];

/** Whether a mark stands anywhere in a value, whatever its shape. */
export const mentions = (value: unknown, mark: string): boolean => JSON.stringify(value ?? null).includes(mark);
