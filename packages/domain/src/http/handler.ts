import type { RestOfList } from './long-json.ts';
import type { Refusal } from './refusal.ts';
import type { Route } from './route.ts';

/** A request after validation. Numbers are numbers, but no default has been filled in. */
export interface Input {
  path: Record<string, unknown>;
  query: Record<string, unknown>;
  /** Only those that the operation declares, spelt as it does. */
  headers: Record<string, unknown>;
  body: unknown;
}

/** What a handler answers: a body, a stream of events, or neither. */
export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: unknown;
  events?: AsyncIterable<unknown>;
  /** What follows the items of a long list in `body`. */
  rest?: RestOfList;
}

/** The generated types of an API's operations, by operation id. */
export type OperationTypes = Record<string, { input: unknown; reply: Reply }>;

export interface RequestContext {
  route: Route;
  /** The URL as the caller used it, for links. */
  url(): URL;
  header(name: string): string | undefined;
  /** Aborts when the caller goes away. */
  signal: AbortSignal;
  /** Headers for whatever answer follows, an error too. */
  responseHeaders: Record<string, string>;
}

export type HandlerContext<Caller, Extra = unknown> = RequestContext & Extra & { caller: Caller };

/** One handler for each operation. A missing one, or a reply that the spec lacks, does not compile. */
export type Handlers<Operations extends OperationTypes, Caller, Extra = unknown> = {
  [Id in keyof Operations]: (
    input: Operations[Id]['input'],
    context: HandlerContext<Caller, Extra>,
  ) => Operations[Id]['reply'] | Promise<Operations[Id]['reply']>;
};

/** How an API words its errors. */
export interface Dialect {
  /**
   * The answer for a refusal, whose status it may change. The core refuses with 400 (with `issues`), 404 and 405
   * (with no route), 413, 415, 500, 501 (no handler), 502 (a model failed) and 503.
   * With `sendAs`, a media type, the answer goes out whether or not the route documents it.
   */
  refuse(refusal: Refusal, route: Route | undefined): { status: number; body?: unknown; sendAs?: string };
  /** The last event of a stream that failed after it began. */
  streamError?(refusal: Refusal): unknown;
}

/** An API's wire: all that a validating router needs, and no behaviour. */
export interface Protocol<Operations extends OperationTypes = OperationTypes> {
  name: string;
  routes: readonly Route<keyof Operations & string>[];
  dialect: Dialect;
  /** The largest body in bytes, for operations that need more than the default. */
  bodyLimits?: { [Id in keyof Operations]?: number };
  /** The largest `limit` parameter, where the spec states none. Default: 10,000. */
  maxPageSize?: number;
}

/** What stands behind a protocol. */
export interface Implementation<Operations extends OperationTypes, Caller, Extra = unknown> {
  /** Runs before the body is read. Returns who is calling, or throws a `Refusal`. */
  authenticate(context: RequestContext & Extra): Caller | Promise<Caller>;
  handlers: Handlers<Operations, Caller, Extra>;
}

/** An implementation that is being written. An operation without a handler answers 501. */
export interface PartialImplementation<Operations extends OperationTypes, Caller, Extra = unknown>
  extends Pick<Implementation<Operations, Caller, Extra>, 'authenticate'> {
  handlers: Partial<Handlers<Operations, Caller, Extra>>;
}

/** The token of an `Authorization: Bearer` header. */
export function bearerToken({ header }: Pick<RequestContext, 'header'>): string | undefined {
  return /^Bearer +(\S+) *$/i.exec(header('authorization') ?? '')?.[1];
}
