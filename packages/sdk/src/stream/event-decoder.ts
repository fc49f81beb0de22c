import { createParser, type EventSourceMessage } from 'eventsource-parser';

const MAX_EVENT_LENGTH = 16 * 2 ** 20;

/** Turns the chunks of a body into server-sent events. */
export class EventDecoder {
  readonly #text = new TextDecoder();
  readonly #parser = createParser({
    maxBufferSize: MAX_EVENT_LENGTH,
    onEvent: (message) => this.#messages.push(message),
    onError(error) {
      if (error.type === 'max-buffer-size-exceeded') throw error;
    },
  });
  #messages: EventSourceMessage[] = [];
  #afterCarriageReturn = false;

  /** The events that a chunk completes. No chunk means the end, which completes an event that lacks its blank line. */
  decode(chunk: Uint8Array | undefined): EventSourceMessage[] {
    this.#messages = [];
    let text = chunk ? this.#text.decode(chunk, { stream: true }) : '\n\n\n';
    if (!text) return [];
    // The parser holds back a last CR to see whether LF follows, which would keep every event waiting for the next.
    if (this.#afterCarriageReturn && text.startsWith('\n')) text = text.slice(1);
    this.#afterCarriageReturn = text.endsWith('\r');
    this.#parser.feed(this.#afterCarriageReturn ? `${text}\n` : text);
    return this.#messages;
  }
}
