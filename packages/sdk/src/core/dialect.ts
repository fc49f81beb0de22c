import type { FieldErrors } from '../errors/turnwise-error.ts';
import type { Call } from './call.ts';
import type { Params, Query, Token } from './options.ts';

/** One row of a generated table of operations. */
export interface Operation {
  id: string;
  method: string;
  path: string;
  /** The bearer scheme that opens it. */
  scheme: string;
  body?: 'required' | 'optional';
  /** Absent for JSON. */
  returns?: 'text' | 'nothing';
  /** The name of its streaming twin, and the sentinel that ends the stream if there is one. */
  stream?: { method: string; end?: string };
}

/** Everything in which one API differs from the others. */
export interface Dialect {
  api: string;
  operations: Operation[];
  /** For each bearer scheme, the name of its option and what the user gave there. */
  tokens: Record<string, [option: string, token: Token | undefined]>;
  headers?: Params['headers'];
  /** Every answer is `{ code, message, data }`, and only a `code` of 0 is a success. */
  envelope?: boolean;
  fieldErrors?(body: Record<string, unknown>): FieldErrors;
  // These two are passed in, so that an API without paged lists or without streams ships none of their code.
  lists?: Record<string, PagedList>;
  openStream?(call: Call, response: Response, connection: AbortController): unknown;
}

/** Gives the items of a list whose first page has been asked for with `query`. */
export type PagedList = (
  first: Promise<unknown>,
  query: Query,
  fetchPage: (query: Query) => Promise<unknown>,
) => AsyncIterator<unknown>;
