import { foldEvents } from '../apis/elva/fold-events.ts';
import { foldChunk } from '../apis/soat/fold-chunk.ts';
import type { ConversationEvent } from '../conversation/types.ts';
import { isRecord, tryJson } from '../core/json.ts';
import { ContractError } from '../errors/contract-error.ts';
import { serverWords } from '../errors/server-words.ts';
import { StreamError } from '../errors/stream-error.ts';
import { createEventStream, type Progress } from '../stream/create-event-stream.ts';
import { EventDecoder } from '../stream/event-decoder.ts';
import type { EventStream } from '../stream/event-stream.ts';
import type { Reply } from '../stream/reply-stream.ts';
import { refusalOf } from './refusal.ts';

const SENTINEL = '[DONE]';

/**
 * Reads back a response that `toResponse()` made, as the same events. A failure on the backend, or a response that
 * breaks off, is a `StreamError`. A status other than 2xx is an `ApiError`. Nothing checks `Event`.
 */
export async function readStream<Event = ConversationEvent>(
  given: Response | Promise<Response>,
): Promise<EventStream<Event>> {
  const response = await given;
  if (!response.ok) throw await refusalOf(response);
  if (!response.body || !response.headers.get('content-type')?.startsWith('text/event-stream')) {
    const body = await response.text();
    throw new ContractError(`Expected an event stream, but got "${serverWords(body)}". Check the URL.`, { body });
  }
  const reader = response.body.getReader();
  const cancel = () => reader.cancel().catch(() => {});
  const connection = new AbortController();
  connection.signal.addEventListener('abort', cancel);

  async function* read(progress: Progress): AsyncGenerator<Event> {
    const decoder = new EventDecoder();
    const fold = foldAnyEvent(progress);
    const brokeOff = (cause: Error) => {
      if (cause.name === 'AbortError' || cause.name === 'TimeoutError') throw cause;
      throw new StreamError(`The reply broke off (${cause.message}).`, { text: progress.text, cause });
    };
    for (;;) {
      const { value: chunk } = await reader.read().catch(brokeOff);
      if (!chunk) return;
      for (const data of decoder.decode(chunk)) {
        const event = fold(data);
        // Reading the end of the response lets its connection be used again.
        if (progress.isWhole) reader.read().then(cancel, cancel);
        if (!event) return;
        yield event as Event;
      }
    }
  }
  return createEventStream(read, connection);
}

/** Adds an event of a conversation, of Elva or of SOAT to the progress. Their shapes tell them apart. */
function foldAnyEvent(progress: Progress): (data: string) => object | undefined {
  const add = (piece: string) => {
    progress.text += piece;
    reply.text.length = progress.text.length;
  };
  const reply: Reply = { text: { add, length: 0 }, usage: undefined, isWhole: false };
  const foldElva = foldEvents();

  return (data) => {
    if (data === SENTINEL) {
      Object.assign(progress, { isWhole: true, sentinel: data });
      return undefined;
    }
    const event = tryJson(data);
    if (!isRecord(event) || event.type === 'error') {
      const message = isRecord(event) ? serverWords(event) : `An event is not JSON: ${serverWords(data)}`;
      throw new StreamError(message, { text: progress.text });
    }
    if (event.type === 'text') add(String(event.text));
    else if (event.choices) foldChunk(reply, event);
    else foldElva(reply, event as Parameters<typeof foldElva>[1]);
    Object.assign(progress, { usage: reply.usage, isWhole: reply.isWhole });
    return event;
  };
}
