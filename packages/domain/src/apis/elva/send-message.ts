import type { TurnEvent } from '../../agent/run-turn.ts';
import type { Reply, SseEvent, Usage } from '../../generated/elva/types.gen.ts';
import { Refusal } from '../../http/refusal.ts';
import { deadline } from '../../ports/clock.ts';
import type { Usage as TokenCounts } from '../../ports/model.ts';
import type { Handler } from './caller.ts';
import { customTools } from './custom-tools.ts';
import { beginTurn } from './turn.ts';

/** How long a turn that does not stream may take. */
export const turnLimitMs = (timeScale: number): number => Math.ceil(120_000 / timeScale);

export const sendMessage: Handler<'sendMessage'> = async ({ path: { conversationId }, body }, context) => {
  const request = {
    conversationId,
    message: body.message,
    systemMessage: body.customSystemMessage,
    customTools: customTools(context.outbound, conversationId, body.customTools ?? []),
  };
  const begin = (signal: AbortSignal) => beginTurn(context, { ...request, signal });
  if (body.stream) return { status: 200, events: streamReply(conversationId, await begin(context.signal)) };

  const ms = turnLimitMs(context.timeScale);
  const late = () =>
    new Refusal(504, `The turn took over ${ms / 1000} s and was dropped. A streamed one has no limit.`);
  const limit = deadline(context.clock, ms, late, context.signal);
  try {
    return { status: 200, body: await wholeReply(conversationId, await begin(limit.signal)) };
  } finally {
    limit.end();
  }
};

async function* streamReply(conversationId: string, turn: AsyncIterable<TurnEvent>): AsyncGenerator<SseEvent> {
  let afterTool = false;
  for await (const event of turn) {
    if (event.type === 'text') {
      if (afterTool) yield { type: 'new_message' };
      afterTool = false;
      yield { type: 'content', content: event.text };
    }
    if (event.type === 'tool') yield { type: 'tool', name: event.call.name };
    if (event.type === 'message' && event.message.role === 'tool') afterTool = true;
    if (event.type === 'end') yield { type: 'done', conversationId, usage: withTotal(event.result.usage) };
  }
}

async function wholeReply(conversationId: string, turn: AsyncIterable<TurnEvent>): Promise<Reply> {
  const toolCalls: string[] = [];
  for await (const event of turn) {
    if (event.type === 'tool') toolCalls.push(event.call.name);
    if (event.type !== 'end') continue;
    const { messages, text, usage } = event.result;
    const message = { role: 'assistant', content: text } as const;
    const said = messages.flatMap(({ role, content }) => (role === 'assistant' && content ? [{ role, content }] : []));
    return {
      conversationId,
      message,
      messages: said.length > 0 ? said : [message],
      toolCalls,
      usage: withTotal(usage),
    };
  }
  throw new Error('A turn ended without a result.');
}

const withTotal = (usage: TokenCounts): Usage => ({
  ...usage,
  totalTokens: usage.promptTokens + usage.completionTokens,
});
