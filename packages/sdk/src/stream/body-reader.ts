import type { Call } from '../core/call.ts';
import { startTimer } from '../core/deadline.ts';
import { onAbort } from '../core/on-abort.ts';
import { TimeoutError } from '../errors/timeout-error.ts';

const LINGER_MS = 1000;

/** Reads a streamed body under the caller's signal and the idle timeout. */
export class BodyReader {
  /** Set once we have closed the connection. The first reason stays, since the later ones follow from it. */
  closed: { reason: unknown } | undefined;
  readonly #call: Call;
  readonly #connection: AbortController;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  readonly #stopListening: () => void;

  constructor(call: Call, response: Response, connection: AbortController) {
    this.#call = call;
    this.#connection = connection;
    this.#reader = response.body?.getReader();
    this.#stopListening = onAbort(call.signal, () => this.close(call.signal?.reason));
  }

  /** The next chunk, or `undefined` at the end. Only this wait counts as idle, so a slow consumer never times out. */
  async read(): Promise<Uint8Array | undefined> {
    const { settings, operation } = this.#call;
    const idleMs = settings.idleTimeoutMs ?? settings.timeoutMs;
    const timer = startTimer(() => {
      const message = `${operation.id} heard nothing on its stream for ${idleMs} ms. Raise idleTimeoutMs to wait longer.`;
      this.close(new TimeoutError(message, this.#call.about));
    }, idleMs);
    try {
      return (await this.#reader?.read())?.value;
    } finally {
      clearTimeout(timer);
    }
  }

  close(reason?: unknown): void {
    this.closed ??= { reason };
    this.#stopListening();
    // Cancelling wakes a waiting read even where `fetch` ignores its signal, as mocks do.
    this.#reader?.cancel().catch(() => {});
    this.#connection.abort(reason);
  }

  /** After the last event, gives the server a moment to end the response, so that the connection can be reused. */
  async release(): Promise<void> {
    this.#stopListening();
    const timer = startTimer(() => this.close(), LINGER_MS);
    while (await this.read().catch(() => undefined));
    clearTimeout(timer);
  }
}
