import { createParser } from 'eventsource-parser';
import type { Call } from '../core/call.ts';
import { tryJson } from '../core/json.ts';
import { redact, redactFailure } from '../core/redact.ts';
import { serverWords } from '../errors/server-words.ts';
import { StreamError } from '../errors/stream-error.ts';
import { BodyReader } from '../stream/body-reader.ts';
import { toResponse } from '../stream/to-response.ts';
import { rowOf } from './table.ts';

/** One server-sent event, or one JSON line. */
export interface StreamMessage<Item> {
  data: Item;
  /** The event's name and id, if the server sent them. */
  event?: string | undefined;
  id?: string | undefined;
}

/**
 * The items of a streamed answer, to be read once with `for await`. An item is parsed JSON, or its text if it is not
 * JSON. Leaving the loop early closes the connection.
 */
export interface ItemStream<Item> extends AsyncIterable<Item> {
  /** The same items, each with the name and the id of its event. */
  messages(): AsyncIterable<StreamMessage<Item>>;
  /** Closes the connection. Call it for a stream that you will not read. */
  close(): void;
  /** The unread items as a response of server-sent events, for a backend to pass on. */
  toResponse(): Response;
}

const MAX_ITEM_LENGTH = 16 * 2 ** 20;
/** No JSON is spelt like this, so it can be taken for the end where the document names no sentinel. */
const USUAL_END = '[DONE]';

export function openItemStream(call: Call, response: Response, connection: AbortController): ItemStream<unknown> {
  const { id, stream } = rowOf(call);
  const body = new BodyReader(call, response, connection);
  const fail = (what: string, cause?: unknown) =>
    new StreamError(`The stream of ${id} ${what}`, { ...call.about, text: '', cause });
  let sentinel: string | undefined;

  async function* texts(): AsyncGenerator<string> {
    const utf8 = new TextDecoder();
    while (!body.closed) {
      const chunk = await body.read().catch((failure: unknown) => {
        const { words, cause } = redactFailure(failure, call.token);
        body.close(fail(`broke off (${words})`, cause));
      });
      if (!chunk) return;
      yield utf8.decode(chunk, { stream: true });
    }
  }

  async function* read(): AsyncGenerator<StreamMessage<unknown>> {
    const split = stream?.lines ? lineSplitter() : eventSplitter();
    let pending = 0;
    let hasEnded = false;
    try {
      for (const source = texts(); !hasEnded; ) {
        const { value: text, done = false } = await source.next();
        hasEnded = done;
        // The end completes an item that lacks its last line break.
        const found = split(done ? '\n\n' : text);
        pending = found.length > 0 || /\n\r?\n$/.test(text) ? 0 : pending + (text?.length ?? 0);
        if (pending > MAX_ITEM_LENGTH) throw fail(`has an item of more than ${MAX_ITEM_LENGTH} characters`);
        for (const message of found) {
          if (body.closed) break;
          if (message.data === (stream?.end ?? USUAL_END)) {
            sentinel = message.data;
            return;
          }
          const json = tryJson(message.data);
          const data = json === undefined ? message.data : json;
          if (message.event === 'error') throw fail(`failed: ${serverWords(redact(data, call.token))}`);
          if (json === undefined && done && /^[{["]/.test(message.data)) throw fail('ended in the middle of an item');
          call.client.validator?.check(id, 'event', data, call.token);
          yield { ...message, data };
        }
      }
      // A stream that the caller closed has no reason.
      if (body.closed?.reason !== undefined) throw body.closed.reason;
      if (stream?.end && !body.closed) throw fail(`ended before its ${stream.end}`);
    } finally {
      if (hasEnded || sentinel) void body.release();
      else body.close();
    }
  }

  const messages = read();
  const items: AsyncIterator<unknown> = {
    next: () => messages.next().then((step) => (step.done ? step : { value: step.value.data })),
    return() {
      body.close();
      return messages.return(undefined);
    },
  };
  return {
    [Symbol.asyncIterator]: () => items,
    messages: () => messages,
    close: () => body.close(),
    toResponse: () => toResponse(items, () => sentinel),
  };
}

/** Takes the next piece of text, and gives the messages that it completes. */
type Splitter = (text: string) => StreamMessage<string>[];

function eventSplitter(): Splitter {
  const events: StreamMessage<string>[] = [];
  const parser = createParser({ onEvent: (event) => events.push(event) });
  return (text) => {
    parser.feed(text);
    return events.splice(0);
  };
}

function lineSplitter(): Splitter {
  let rest = '';
  return (text) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    return lines.flatMap((line) => (line.trim() ? [{ data: line.trim() }] : []));
  };
}
