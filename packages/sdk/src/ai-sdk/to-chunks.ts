import type { UIMessageChunk } from 'ai';
import type { ConversationEvent, ToolEvent } from '../conversation/types.ts';
import type { EventStream } from '../stream/event-stream.ts';

/** A reply in the AI SDK's stream protocol. It is read no faster than the stream is, and cancelling stops it. */
export function toChunks(reply: EventStream<ConversationEvent>, signal?: AbortSignal): ReadableStream<UIMessageChunk> {
  const chunks = translate(reply, signal);
  const source: UnderlyingDefaultSource<UIMessageChunk> = {
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => reply.close(),
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

async function* translate(
  reply: EventStream<ConversationEvent>,
  signal: AbortSignal | undefined,
): AsyncGenerator<UIMessageChunk> {
  // A vendor may number the calls of each reply from 1, and the AI SDK finds a call by its id in the whole chat.
  const prefix = Math.random().toString(36).slice(2, 10);
  const calls = new Map<string, ToolEvent>();
  const idOf = ({ id, requiresAction }: ToolEvent) => (requiresAction ? id : `${prefix}-${id}`);
  let parts = 0;
  let openPart: string | undefined;

  function* endText(): Generator<UIMessageChunk> {
    if (openPart) yield { type: 'text-end', id: openPart };
    openPart = undefined;
  }

  /** Elva never shows a result. That the agent goes on is the only sign that its tools have run. */
  function* endCalls(): Generator<UIMessageChunk> {
    for (const [id, call] of calls) {
      if (call.requiresAction || call.output !== undefined) continue;
      calls.set(id, { ...call, output: null });
      yield { type: 'tool-output-available', toolCallId: idOf(call), output: null, ...RUN_BY_VENDOR };
    }
  }

  yield { type: 'start' };
  try {
    for await (const event of reply) {
      if (event.type === 'text') {
        let delta = event.text;
        if (!openPart) {
          yield* endCalls();
          // The blank line that joins the parts of a reply has no place between the parts of a message.
          if (parts > 0) delta = delta.replace(/^\n\n/, '');
          openPart = `text-${++parts}`;
          yield { type: 'text-start', id: openPart };
        }
        yield { type: 'text-delta', id: openPart, delta };
        continue;
      }
      yield* endText();
      if (event.type === 'done') {
        yield* endCalls();
        const isWaiting = [...calls.values()].some((call) => call.requiresAction);
        yield { type: 'finish', finishReason: isWaiting ? 'tool-calls' : 'stop' };
        return;
      }
      const toolCallId = idOf(event);
      if (!calls.has(event.id)) {
        const runner = { dynamic: true, providerExecuted: !event.requiresAction };
        yield { type: 'tool-input-available', toolCallId, toolName: event.name, input: event.input ?? {}, ...runner };
      }
      calls.set(event.id, event);
      if (event.output !== undefined) {
        yield { type: 'tool-output-available', toolCallId, output: event.output, ...RUN_BY_VENDOR };
      }
    }
  } catch (error) {
    if (!signal?.aborted) {
      yield* endText();
      yield { type: 'error', errorText: error instanceof Error ? error.message : String(error) };
      return;
    }
  }
  yield* endText();
  yield { type: 'abort' };
}

const RUN_BY_VENDOR = { dynamic: true, providerExecuted: true };
