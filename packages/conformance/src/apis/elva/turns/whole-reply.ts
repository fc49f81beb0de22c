import { isObject } from '../../../contract/json.ts';
import { wire } from '../../../engine/shared-rules.ts';
import type { Reply, Usage } from '../../../generated/elva/types.gen.ts';
import { turns } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';

/** What a turn answered. A field is `undefined` if the answer does not tell. */
export interface Said {
  /** The text of each assistant message. */
  parts?: string[];
  /** Whether the answer tells the messages apart. */
  separate?: boolean;
  tools?: string[];
  usage?: Usage;
  /** The message of the error event that ended a stream. */
  error?: string;
}

export const isText = (value: unknown): value is string => typeof value === 'string';
export const hasText = (text: string): boolean => text.trim() !== '';

/** Judges the JSON answer of a turn by itself. */
export function judgeWholeReply(t: ElvaTrial, { message, messages, toolCalls, usage }: Reply): Said {
  const tools = Array.isArray(toolCalls) && toolCalls.every(isText) ? toolCalls : undefined;
  const full = message?.content;
  const listed = Array.isArray(messages) ? messages.map(({ content = '' }) => content) : undefined;
  const each = listed?.every(isText) && messages?.every(isObject) ? listed : undefined;
  const silent = (message === undefined || isObject(message)) && full === undefined && messages === undefined;
  t.check(turns.replies, !silent, { message: 'The answer has no reply.' });
  for (const [field, value] of silent ? [] : Object.entries({ message, messages, usage })) {
    t.check(wire.fieldsPresent, value !== undefined, { message: `The answer has no ${field}.`, cause: field });
  }

  if (isText(full) && each) {
    const joins = [each, each.filter(hasText), each.filter(hasText).map((text) => text.trim())];
    const agree = joins.some((texts) => texts.join('\n\n').trim() === full.trim());
    const problem = { message: 'message.content is not messages joined.', expected: each.join('\n\n'), received: full };
    if (!t.check(turns.joined, agree, problem)) return { tools, usage };
  }
  const parts = each ?? (isText(full) ? [full] : undefined);
  return { parts: parts?.filter(hasText), separate: each !== undefined, tools, usage };
}
