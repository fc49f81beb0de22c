import type { TurnwiseError } from '../errors/turnwise-error.ts';

/** One try at a call. Its `onRequest`, `onResponse` and `onRetry` get the same object, so it can key a span. */
export interface Attempt {
  readonly operation: string;
  readonly method: string;
  readonly url: string;
  /** 1 for the first try. */
  readonly number: number;
  /** The request's headers in lower case, without `authorization`. What `onRequest` adds is sent. */
  readonly headers: Record<string, string>;
}

/** Callbacks for logging and tracing. None is given the token. An error that one throws fails the call. */
export interface Hooks {
  /** Before each attempt is sent. */
  onRequest?(attempt: Attempt): unknown;
  /** When an attempt's headers have arrived, whatever its status. Clone the response to read its body. */
  onResponse?(attempt: Attempt, response: Response, durationMs: number): unknown;
  /** When a failed attempt is going to be repeated. */
  onRetry?(attempt: Attempt, error: TurnwiseError, delayMs: number): unknown;
  /** When the last attempt has failed or was aborted, before its error is thrown. */
  onError?(attempt: Attempt, error: unknown): unknown;
}
