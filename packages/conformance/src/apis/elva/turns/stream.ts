import { isObject } from '../../../contract/json.ts';
import type { Exchange } from '../../../engine/exchange.ts';
import type { SseEvent } from '../../../generated/elva/types.gen.ts';
import { streams } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import { hasText, isText, type Said } from './whole-reply.ts';

/** The field that each type of event is there to carry. */
const payloads: Partial<Record<SseEvent['type'], keyof SseEvent>> = {
  content: 'content',
  tool: 'name',
  done: 'usage',
  error: 'error',
};

const isEvent = (json: unknown): json is SseEvent => isObject(json) && isText(json.type);
const isTerminal = ({ type }: SseEvent): boolean => type === 'done' || type === 'error';

/** Judges a stream by itself. What broke the schema was reported, and is passed over. */
export function judgeStream(t: ElvaTrial, { events: arrived = [] }: Exchange): Said {
  const parsed = arrived.map(({ json }) => json);
  const events = parsed.filter(isEvent);
  const types = events.map(({ type }) => type).filter((type, at, all) => type !== 'content' || all[at - 1] !== type);

  const spread = arrived.find(({ data }) => data.includes('\n'));
  t.check(streams.events, !spread, {
    message: 'An event takes several lines.',
    received: spread?.data,
    cause: 'lines',
  });
  for (const event of events) {
    const field = payloads[event.type];
    if (!field || event[field] !== undefined) continue;
    t.check(streams.events, false, {
      message: `A ${event.type} event has no ${field}.`,
      received: event,
      cause: field,
    });
  }

  const end = events.find(isTerminal);
  const legible = parsed.slice(0, end ? parsed.indexOf(end) : undefined).every(isEvent);
  if (end || legible) {
    t.check(streams.terminal, end !== undefined && end === events.at(-1), {
      message: end ? `The stream goes on after its ${end.type} event.` : 'The stream ends without done or error.',
      received: types,
    });
  }
  if (legible) checkBreaks(t, events, types);

  const parts = [''];
  for (const { type, content } of events) {
    if (type === 'content') parts.push(`${parts.pop()}${isText(content) ? content : ''}`);
    else parts.push('');
  }
  const whole = legible && events.every(({ type, content }) => type !== 'content' || isText(content));
  const names = events.filter(({ type }) => type === 'tool').map(({ name }) => name);
  return {
    parts: whole ? parts.filter(hasText) : undefined,
    separate: true,
    tools: legible && names.every(isText) ? names : undefined,
    usage: end?.usage,
    error: end?.type === 'error' ? String(end.error) : undefined,
  };
}

function checkBreaks(t: ElvaTrial, events: SseEvent[], types: string[]): void {
  let [ranTool, inMessage, interrupted] = [false, false, false];
  let fault: string | undefined;
  for (const { type, content } of events) {
    if (type === 'tool') [ranTool, interrupted] = [true, inMessage];
    if (type === 'new_message') {
      if (!ranTool) fault ??= 'new_message came with no tool run before it.';
      [inMessage, interrupted] = [false, false];
    }
    if (type === 'content' && isText(content) && hasText(content)) {
      if (interrupted) fault ??= 'Text went on after a tool run, with no new_message.';
      [ranTool, inMessage] = [false, true];
    }
  }
  t.check(streams.newMessage, !fault, { message: fault ?? '', received: types });
}
