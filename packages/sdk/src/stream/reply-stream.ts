import type { Call } from '../core/call.ts';
import { isRecord, parseEach } from '../core/json.ts';
import { redact, redactFailure } from '../core/redact.ts';
import { serverWords } from '../errors/server-words.ts';
import { StreamError } from '../errors/stream-error.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { BodyReader } from './body-reader.ts';
import { EventDecoder } from './event-decoder.ts';
import type { EventStream, FinalReply, Usage } from './event-stream.ts';
import { ReplyText } from './reply-text.ts';
import { toResponse } from './to-response.ts';

/** What the events so far add up to. */
export interface Reply {
  text: Pick<ReplyText, 'add' | 'length'>;
  usage: Usage | undefined;
  isWhole: boolean;
  /** It holds something other than text, such as a tool call, and so may do without text. */
  hasOtherContent?: boolean;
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
  readonly #reply: Reply & { text: ReplyText } = { text: new ReplyText(), usage: undefined, isWhole: false };
  #queue: unknown[] = [];
  #position = 0;
  #hasEnded = false;
  #reading: Promise<void> | undefined;

  constructor(call: Call, response: Response, connection: AbortController, fold: Fold<Event>) {
    this.#call = call;
    this.#body = new BodyReader(call, response, connection);
    this.#fold = fold;
  }

  get text(): string {
    return String(this.#reply.text);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Event>> {
    const body = this.#body;
    while (!this.#reply.isWhole && !body.closed) {
      const data = this.#queue[this.#position++];
      if (data === undefined) {
        this.#reading ??= this.#read();
        return this.#reading.then(() => this.next());
      }
      const value = this.#take(data);
      if (value) return Promise.resolve({ done: false, value });
    }
    // A stream that the caller left has no reason. Any other failure is the answer to every later read.
    const failure = this.#reply.isWhole ? undefined : body.closed?.reason;
    return failure === undefined ? Promise.resolve(DONE) : Promise.reject(failure);
  }

  async return(): Promise<IteratorResult<Event>> {
    this.close();
    return DONE;
  }

  close(): void {
    if (!this.#reply.isWhole) this.#body.close();
  }

  toResponse(): Response {
    return toResponse(this, () => this.#reply.isWhole && this.#call.operation.stream?.end);
  }

  async final(): Promise<FinalReply> {
    const reply = this.#reply;
    const { id } = this.#call.operation;
    reply.text.limit = Infinity;
    while (!(await this.next()).done);
    if (!reply.isWhole) throw this.#error('was closed before the reply was whole');
    if (reply.text.isCut) {
      const message = `The reply of ${id} grew too long to keep. Gather its text in the loop, or call only final().`;
      throw new TurnwiseError(message, this.#call.about);
    }
    return { text: this.text, usage: reply.usage };
  }

  async #read(): Promise<void> {
    if (this.#hasEnded) return this.#body.close(this.#error('ended before the reply was whole'));
    try {
      const chunk = await this.#body.read();
      this.#hasEnded = !chunk;
      this.#queue = parseEach(this.#decoder.decode(chunk));
      this.#position = 0;
      this.#reading = undefined;
    } catch (failure) {
      const { words, cause } = redactFailure(failure, this.#call.token);
      this.#body.close(this.#error(`broke off (${words})`, cause));
    }
  }

  /** The event in the data, or `undefined` if it ends the stream as a sentinel or a failure. */
  #take(data: unknown): Event | undefined {
    const call = this.#call;
    const reply = this.#reply;
    let event: Event | undefined;
    try {
      if (data === call.operation.stream?.end) {
        reply.isWhole = true;
      } else {
        event = this.#asEvent(data);
        call.client.validator?.check(call.operation.id, 'event', event, call.token);
        this.#fold(reply, event);
      }
      if (reply.isWhole && reply.text.length === 0 && !reply.hasOtherContent) {
        reply.isWhole = false;
        throw this.#error('ended with no content');
      }
    } catch (error) {
      this.#body.close(error);
      return undefined;
    }
    if (reply.isWhole) void this.#body.release();
    return event;
  }

  #asEvent(event: unknown): Event {
    const isEvent = isRecord(event);
    if (isEvent && event.type !== 'error' && !event.error) return event as Event;

    const words = serverWords(redact(event, this.#call.token));
    if (isEvent) throw this.#error(`failed: ${words}`);
    throw this.#error(this.#hasEnded ? 'ended in the middle of an event' : `has an event that is not JSON: ${words}`);
  }

  #error(what: string, cause?: unknown): StreamError {
    const { operation, token, about } = this.#call;
    const text = redact(this.text, token);
    return new StreamError(`The stream of ${operation.id} ${what}`, { ...about, text, cause });
  }
}
