import type { Hooks } from './hooks.ts';
import type { Validator } from './validator.ts';

/** A bearer token, or a function that gives one. A function is asked before every attempt. */
export type Token = string | (() => string | Promise<string>);

/** What a client can set for all its calls, and a call for itself. */
export interface SharedOptions {
  /** More headers to send. A call's header replaces the client's of the same name. */
  headers?: Record<string, string | undefined> | Headers | undefined;
  /**
   * How long one attempt may take, its body included. For a stream, how long it may take to begin.
   * @default 130000
   */
  timeoutMs?: number | undefined;
  /**
   * How often a failed attempt is repeated.
   * @default 2
   */
  maxRetries?: number | undefined;
  /**
   * Repeats a POST or a PATCH after any passing failure, and not only after a 429. The server may then act twice.
   * @default false
   */
  retryUnsafe?: boolean | undefined;
  /**
   * The longest wait before a retry. If `Retry-After` asks for more, the error is thrown at once.
   * @default 60000
   */
  maxRetryDelayMs?: number | undefined;
}

/** What every method takes beside its `path`, `query` and `body`. */
export interface RequestOptions extends SharedOptions {
  /** Stops the call, a wait between attempts or a stream, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** What a streaming method takes beside its `path` and `body`. */
export interface StreamOptions extends RequestOptions {
  /** How long a stream may be silent. The default is `timeoutMs`. */
  idleTimeoutMs?: number | undefined;
}

/** What every factory takes beside its credentials. */
export interface ClientOptions extends SharedOptions, Pick<StreamOptions, 'idleTimeoutMs'> {
  /** What stands before the API's own paths, such as `https://api.example.com/elva`. In a browser it may be relative. */
  baseUrl: string | URL;
  /** Sends the requests. The default is whatever the global `fetch` is at the time of each call. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Callbacks for logging and tracing. */
  hooks?: Hooks | undefined;
  /** Checks requests and responses against the contract. Import it from `@turnwise/sdk/<api>/validator`. */
  validator?: Validator | undefined;
  /** Turns off the warning about a secret key in a browser. It is for a mock's key, or a page that only you open. */
  dangerouslyAllowBrowser?: boolean | undefined;
}

export type Query = Record<string, unknown>;

/** A method's argument, as the core sees it. */
export interface Params extends StreamOptions {
  path?: Record<string, unknown>;
  query?: Query;
  body?: unknown;
}
