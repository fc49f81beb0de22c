import { tryJson } from '../core/json.ts';

const MAX_EVENT_LENGTH = 16 * 2 ** 20;

/**
 * Turns the chunks of a body into the data of its server-sent events. A property test holds it to eventsource-parser,
 * which would take a sixth of an entry's size limit, and keeps an event that ends in CR waiting for the next.
 */
export class EventDecoder {
  readonly #utf8 = new TextDecoder();
  #afterCarriageReturn = false;
  #line = '';
  #name = '';
  #data: string | undefined;

  /** The events that a chunk completes. No chunk means the end, which completes an event that lacks its blank line. */
  decode(chunk: Uint8Array | undefined): string[] {
    const text = chunk ? this.#utf8.decode(chunk, { stream: true }) : '\r\r';
    const events: string[] = [];
    if (!text) return events;
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    if (this.#afterCarriageReturn && text.startsWith('\n')) lines.shift();
    this.#afterCarriageReturn = text.endsWith('\r');
    lines[0] = this.#line + lines[0];
    this.#line = lines.pop() ?? '';

    let data = this.#data;
    for (const line of lines) {
      if (line === '') {
        // Neither API names its events, but gateways send these two of their own.
        if (this.#name === 'error') events.push(JSON.stringify({ type: 'error', error: tryJson(data ?? '') ?? data }));
        else if (data && this.#name !== 'ping') events.push(data);
        data = undefined;
        this.#name = '';
      } else if (line.startsWith('data:') || line === 'data') {
        const value = line.slice(line[5] === ' ' ? 6 : 5);
        data = data === undefined ? value : `${data}\n${value}`;
      } else if (line.startsWith('event:')) {
        this.#name = line.slice(6).trim();
      }
    }
    this.#data = data;
    if (this.#line.length + (data?.length ?? 0) > MAX_EVENT_LENGTH) {
      throw new RangeError(`an event is longer than ${MAX_EVENT_LENGTH} characters`);
    }
    return events;
  }
}
