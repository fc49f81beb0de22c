import type { EventSourceMessage } from 'eventsource-parser';
import type { Call } from '../core/call.ts';
import { checkContract } from '../core/check-contract.ts';
import { isRecord, tryJson } from '../core/json.ts';
import { redact, redactFailure } from '../core/redact.ts';
import { serverWords } from '../errors/server-words.ts';
import { StreamError } from '../errors/stream-error.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { BodyReader } from './body-reader.ts';
import { EventDecoder } from './event-decoder.ts';
import type { EventStream, FinalReply, Usage } from './event-stream.ts';
import { ReplyText } from './reply-text.ts';

/** What the events so far add up to. */
export interface Reply {
  text: ReplyText;
  usage: Usage | undefined;
  isWhole: boolean;
}

/** Adds one event to the reply, in an API's own dialect. */
export type Fold<Event> = (reply: Reply, event: Event) => void;

const DONE = { done: true, value: undefined } as const;

/** The iterator is written out, because an async generator costs about as much for each event as parsing it does. */
export class ReplyStream<Event> implements EventStream<Event>, AsyncIterator<Event> {
  readonly #call: Call;
  readonly #body: BodyReader;
  readonly #fold: Fold<Event>;
  readonly #decoder = new EventDecoder();
  readonly #reply: Reply = { text: new ReplyText(), usage: undefined, isWhole: false };
  #messages: EventSourceMessage[] = [];
  #position = 0;
  #hasEnded = false;
  #isLeft = false;
  #reading: Promise<void> | undefined;

  constructor(call: Call, response: Response, connection: AbortController, fold: Fold<Event>) {
    this.#call = call;
    this.#body = new BodyReader(call, response, connection);
    this.#fold = fold;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Event>> {
    const { closed } = this.#body;
    try {
      while (!this.#reply.isWhole && !this.#isLeft) {
        if (closed.aborted) throw closed.reason;
        const message = this.#messages[this.#position];
        if (message) {
          this.#position++;
          const value = this.#take(message);
          if (value) return { done: false, value };
        } else {
          if (this.#hasEnded) throw this.#error('ended before the reply was whole');
          this.#reading ??= this.#read();
          await this.#reading;
        }
      }
      return DONE;
    } catch (error) {
      if (this.#isLeft) return DONE;
      this.#body.close(error);
      // The first failure is the cause, and stays the answer to every later read.
      throw closed.reason;
    }
  }

  async return(): Promise<IteratorResult<Event>> {
    this.close();
    return DONE;
  }

  close(): void {
    if (this.#reply.isWhole || this.#body.closed.aborted) return;
    this.#isLeft = true;
    this.#body.close();
  }

  async final(): Promise<FinalReply> {
    const reply = this.#reply;
    const { id } = this.#call.operation;
    reply.text.limit = Infinity;
    while (!(await this.next()).done);
    if (!reply.isWhole) throw this.#error('was closed before the reply was whole');
    if (reply.text.isCut) {
      const message = `The reply of ${id} grew too long to keep during the loop. Gather the text in the loop, or call only final().`;
      throw new TurnwiseError(message, { operation: id });
    }
    return { text: String(reply.text), usage: reply.usage };
  }

  async #read(): Promise<void> {
    try {
      const chunk = await this.#body.read();
      this.#hasEnded = !chunk;
      this.#messages = this.#decoder.decode(chunk);
      this.#position = 0;
      this.#reading = undefined;
    } catch (failure) {
      const { words, cause } = redactFailure(failure, this.#call.token);
      throw this.#error(`broke off (${words})`, cause);
    }
  }

  /** The event in a message, or `undefined` if it is only a sentinel or a keep-alive. */
  #take({ data, event: name }: EventSourceMessage): Event | undefined {
    const call = this.#call;
    let event: Event | undefined;
    if (data.trimEnd() === call.operation.stream?.end) {
      this.#reply.isWhole = true;
    } else if (data !== '' && name !== 'ping') {
      event = this.#parse(data, name);
      if (call.client.validator) checkContract(call, 'event', event);
      this.#fold(this.#reply, event);
    }
    if (this.#reply.isWhole) void this.#body.release();
    return event;
  }

  #parse(data: string, name: string | undefined): Event {
    const event = tryJson(data);
    const isEvent = isRecord(event);
    if (isEvent && name !== 'error' && event.type !== 'error' && !event.error) return event as Event;

    const words = serverWords(redact(event ?? data, this.#call.token));
    if (isEvent || name === 'error') throw this.#error(`failed: ${words}`);
    throw this.#error(this.#hasEnded ? 'ended in the middle of an event' : `has an event that is not JSON: ${words}`);
  }

  #error(what: string, cause?: unknown): StreamError {
    const { operation, token } = this.#call;
    const text = redact(String(this.#reply.text), token);
    return new StreamError(`The stream of ${operation.id} ${what}`, { operation: operation.id, text, cause });
  }
}
