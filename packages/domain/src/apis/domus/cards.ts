import type { MessageSegment, ToolCall, ToolCardContentBlock, ToolResult } from '../../generated/domus/types.gen.ts';
import { isoTime } from '../../ports/clock.ts';
import type { Ports } from '../../services.ts';
import type { Handler } from './caller.ts';
import { success } from './protocol.ts';

interface ToolUse {
  id: string;
  name: string;
  call?: ToolCall;
  result?: ToolResult;
}

export const buildVoiceAgentToolCards: Handler<'buildVoiceAgentToolCards'> = ({ body }, context) =>
  success({ contents: toolCards(context, body.segments) });

/** One card for each use of a tool: a call with its result, or either of them alone. */
export function toolCards(
  { clock, ids }: Pick<Ports, 'clock' | 'ids'>,
  segments: MessageSegment[],
): ToolCardContentBlock[] {
  const now = isoTime(clock.now());
  return toolUses(segments).map(({ id, name, call, result }) => ({
    id: ids.uuid(),
    type: 'card',
    content: { name, status: result ? 'completed' : 'pending', arguments: call?.arguments, result: result?.content },
    metadata: { tool_call_id: id, tool_name: name },
    created_at: now,
    updated_at: now,
  }));
}

function toolUses(segments: MessageSegment[]): ToolUse[] {
  const uses: ToolUse[] = [];
  const unanswered = new Map<string, ToolUse>();
  for (const { type, tool_call: call, tool_result: result } of segments) {
    if (type === 'tool_call' && call) {
      const use = { id: call.id, name: call.name, call };
      uses.push(use);
      unanswered.set(call.id, use);
    } else if (type === 'tool_result' && result) {
      const use = unanswered.get(result.tool_call_id);
      if (use) use.result = result;
      else uses.push({ id: result.tool_call_id, name: result.name, result });
      unanswered.delete(result.tool_call_id);
    }
  }
  return uses;
}
