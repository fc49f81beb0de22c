import type { TurnMessage } from '../../agent/run-turn.ts';
import type { ContentBlock, MessageSegment, ModelMessage } from '../../generated/domus/types.gen.ts';
import type { Ports } from '../../services.ts';
import { toolCards } from './cards.ts';
import type { Message, Segment } from './records.ts';

/** A message that belongs to no turn yet. */
export type Draft = Omit<Message, 'turnId'>;

type DraftPorts = Pick<Ports, 'clock' | 'ids'>;

// An image or a file may be inlined, and its bytes mean nothing to a model that reads text.
const ATTACHMENT_LENGTH = 2000;

function draft({ clock, ids }: DraftPorts, forms: Pick<Message, 'role' | 'contents' | 'segments'>): Draft {
  return { id: ids.uuid(), status: 'completed', ...forms, createdAt: clock.now() };
}

/** What a user sent in chat. */
export function draftFromBlocks(ports: DraftPorts, blocks: ContentBlock[]): Draft {
  return draft(ports, {
    role: 'user',
    contents: blocks.map(({ id, type, content, metadata }) => ({ id, type, content, metadata })),
    segments: blocks.map((block) => ({ type: 'text', text: blockAsText(block) })),
  });
}

/** What a voice agent recorded. People see its text, then a card for each use of a tool. */
export function draftFromSegments(ports: DraftPorts, { role, segments }: ModelMessage): Draft {
  const texts = segments.flatMap(({ type, text }): ContentBlock[] =>
    type === 'text' && text ? [{ id: ports.ids.uuid(), type, content: text }] : [],
  );
  return draft(ports, { role, contents: [...texts, ...toolCards(ports, segments)], segments: segments.map(forModel) });
}

/** What our assistant, or one of its tools, answered. */
export function draftFromReply(ports: DraftPorts, reply: TurnMessage): Draft {
  if (reply.role === 'tool') {
    const tool_result = { tool_call_id: reply.callId, name: reply.name, content: outputAsObject(reply.content) };
    return draftFromSegments(ports, { role: 'tool', segments: [{ type: 'tool_result', tool_result }] });
  }
  const segments: MessageSegment[] = reply.content ? [{ type: 'text', text: reply.content }] : [];
  for (const { id, name, args } of reply.toolCalls ?? []) {
    segments.push({ type: 'tool_call', tool_call: { id, name, arguments: args } });
  }
  const { thinking } = reply;
  return { ...draftFromSegments(ports, { role: 'assistant', segments }), ...(thinking && { thinking }) };
}

function forModel({ type, text, tool_call, tool_result }: MessageSegment): Segment {
  if (!tool_result) return { type, text, tool_call };
  const { tool_call_id, name, content } = tool_result;
  const visible = Object.hasOwn(content, 'modelVisibleData') ? content.modelVisibleData : content;
  return { type, text, tool_call, tool_result: { tool_call_id, name, content: visible } };
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function blockAsText({ type, content }: ContentBlock): string {
  const words = type === 'text' && isObject(content) && typeof content.text === 'string' ? content.text : content;
  const text = typeof words === 'string' ? words : JSON.stringify(words);
  if (type === 'text') return text;
  return `[${type}] ${type === 'form' ? text : text.slice(0, ATTACHMENT_LENGTH)}`;
}

function outputAsObject(output: string): Record<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(output);
    return isObject(parsed) ? parsed : { output };
  } catch {
    return { output };
  }
}
