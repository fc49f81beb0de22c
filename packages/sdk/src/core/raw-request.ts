import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { ApiPromise } from './api-promise.ts';
import type { Dialect, Operation } from './dialect.ts';
import type { Query, RequestOptions } from './options.ts';

/** What `request` takes. */
export interface RawRequest extends RequestOptions {
  /** @default 'GET' */
  method?: string | undefined;
  /** What follows `baseUrl`, such as `/api/v1/agents`. It is sent as it is, so encode any id that you put in it. */
  path: string;
  /** An array repeats its name for each item. */
  query?: Query | undefined;
  /** Sent as JSON. */
  body?: unknown;
}

/** What every client has beside the methods of its operations. */
export interface RawRequests {
  /**
   * Calls a route that the spec lacks, with the client's credentials, retries, hooks and errors. It resolves to the
   * parsed JSON object or array, to the text of any other body, or to `undefined` if there is none. Nothing checks `Result`.
   */
  request<Result = unknown>(params: RawRequest): ApiPromise<Result>;
}

/** The row that the table of operations would have for a route. */
export function describeRequest(
  { operations, schemeOf }: Dialect,
  { method = 'GET', path, body }: RawRequest,
): Operation {
  // Anything else could lead the token to another host, or out from under baseUrl.
  if (!/^\/(?!\/)/.test(path) || /[\\#\p{Cc}]|^[^?]*\/(\.|%2e){2}/iu.test(path)) {
    throw new TurnwiseError('request needs a path that starts with one / and has no ".." or "#".');
  }
  return {
    id: 'request',
    method: method.toUpperCase(),
    path,
    scheme: schemeOf?.(path) ?? operations[0]?.scheme ?? '',
    body: body === undefined ? undefined : 'required',
    returns: 'any',
  };
}
