import { createParser } from 'eventsource-parser';
import { tryJson } from '../core/json.ts';

const MAX_EVENT_LENGTH = 16 * 2 ** 20;

/** Turns the chunks of a body into the data of its server-sent events. */
export class EventDecoder {
  readonly #streaming = new TextDecoder();
  readonly #whole = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #parser = createParser({
    maxBufferSize: MAX_EVENT_LENGTH,
    onEvent: ({ event, data }) => {
      // Neither API names its events, but gateways send these two of their own.
      if (event === 'error') this.#events.push(JSON.stringify({ type: 'error', error: tryJson(data) ?? data }));
      else if (data && event !== 'ping') this.#events.push(data);
    },
    onError(error) {
      if (error.type === 'max-buffer-size-exceeded') throw error;
    },
  });
  #events: string[] = [];
  #afterCarriageReturn = false;
  #afterAscii = false;

  /** The events that a chunk completes. No chunk means the end, which completes an event that lacks its blank line. */
  decode(chunk: Uint8Array | undefined): string[] {
    this.#events = [];
    let text = chunk ? this.#toText(chunk) : '\n\n\n';
    if (!text) return [];
    // The parser holds back a last CR to see whether LF follows, which would keep every event waiting for the next.
    if (this.#afterCarriageReturn && text.startsWith('\n')) text = text.slice(1);
    this.#afterCarriageReturn = text.endsWith('\r');
    this.#parser.feed(this.#afterCarriageReturn ? `${text}\n` : text);
    return this.#events;
  }

  /** A chunk between two ASCII bytes splits no character, and Node decodes it several times faster as a whole. */
  #toText(chunk: Uint8Array): string {
    const startsWhole = this.#afterAscii;
    this.#afterAscii = (chunk.at(-1) ?? 0x80) < 0x80;
    return startsWhole && this.#afterAscii
      ? this.#whole.decode(chunk)
      : this.#streaming.decode(chunk, { stream: true });
  }
}
