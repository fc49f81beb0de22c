import type { FieldErrors } from '../errors/turnwise-error.ts';
import type { Call, Client } from './call.ts';
import type { Params, Query, Token } from './options.ts';

/** One row of a generated table of operations. */
export interface Operation {
  id: string;
  method: string;
  path: string;
  /** The bearer scheme that opens it. */
  scheme: string;
  body?: 'required' | 'optional';
  /** Absent for JSON. With `any`, the answer decides. */
  returns?: 'text' | 'nothing' | 'any';
  /** The name of its streaming twin, and the sentinel that ends the stream if there is one. */
  stream?: { method: string; end?: string };
}

/** Everything in which one API differs from the others. */
export interface Dialect {
  api: string;
  operations: Operation[];
  /** For each bearer scheme, the name of its option and what the user gave there. */
  tokens: Record<string, [option: string, token: Token | undefined]>;
  /** Its tokens open a whole tenant, so a browser must not have them. A JWT, which is one user's, is excepted. */
  hasSecretKeys?: boolean;
  headers?: Params['headers'];
  // The rest is passed in, so that an API ships no code for envelopes, field errors, lists or streams that it lacks.
  /** Which of several tokens `request` sends to a path. */
  schemeOf?(path: string): string;
  /** Takes the result out of the JSON of a 2xx answer, or throws. */
  unwrap?(call: Call, response: Response, body: unknown): unknown;
  /** Reads the JSON of a failure. `reason` is what follows the status in the message, such as `: Not found`. */
  explain?(body: Record<string, unknown>, reason: string): { reason: string; code?: number; fieldErrors?: FieldErrors };
  lists?: Record<string, PagedList>;
  openStream?(call: Call, response: Response, connection: AbortController): unknown;
  // A client of any document replaces these three steps, which know only JSON, plain parameters and bearer tokens.
  prepare?(client: Client, operation: Operation, params: Params, streaming: boolean): Call;
  send?(call: Call, init: RequestInit): Promise<Response>;
  /** Gives the result in a 2xx answer. */
  read?(call: Call, response: Response, connection: AbortController): Promise<unknown>;
}

/** Gives the items of a list whose first page has been asked for with `query`. */
export type PagedList = (
  first: Promise<unknown>,
  query: Query,
  fetchPage: (query: Query) => Promise<unknown>,
) => AsyncIterator<unknown>;
