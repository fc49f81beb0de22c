import type { Operation } from '../contract/contract.ts';
import type { Received, StreamEvent } from '../http/receive.ts';
import type { WireRequest } from '../http/transport.ts';

/** How a request is sent and how its answer is judged, where that is not as usual. */
export interface CallOptions {
  /** Whose credentials to send, as an index into the config's tenants. */
  tenant?: number;
  /** A token in place of the tenant's usual one. */
  token?: string;
  /** Sent as the body just as it stands. */
  rawBody?: string;
  /** What is unusual about the request, as a slug. A server error is filed under it as a cause of its own. */
  about?: string;
  /** The parameter or field that `about` is said of, such as `body.name`. */
  location?: string;
  /** The request is invalid, so whatever it makes by mistake is not held to the schema. */
  invalid?: boolean;
  /** The document is silent on this case, so any 4xx passes, documented or not. */
  anyRefusal?: boolean;
  /** The answer is not held to the contract at all. */
  unjudged?: boolean;
  /** A 429 is the answer: no waiting, no pacing and no second try. */
  impatient?: boolean;
  timeoutMs?: number;
  /** Sees each stream event as it arrives. Returning `'leave'` closes the connection. */
  onEvent?: (event: StreamEvent) => unknown;
}

/** A request in the contract's terms, and how to take its answer. */
export interface Call extends CallOptions {
  path?: Record<string, unknown>;
  query?: Record<string, unknown>;
  /** Added to the tenant's own headers. `null` removes one. */
  headers?: Record<string, string | null>;
  /** The operation's header and cookie parameters, which are serialised as the document says. */
  header?: Record<string, unknown>;
  cookie?: Record<string, unknown>;
  body?: unknown;
  /** Leaves the tenant's credentials out, or alters each so that it is well-formed and nobody's. */
  credentials?: 'none' | 'wrong';
}

/** Something that a request made on the target. A numeric id is kept as its digits. */
export interface Made {
  kind: string;
  id: string;
}

/** What stood between the suite and the server. */
export type InterferenceKind =
  | 'connection'
  | 'gateway'
  | 'rate-limit'
  | 'request-limit'
  | 'firewall'
  | 'error-page'
  | 'cache'
  | 'outage'
  | 'credential';

/** A request and its answer. */
export interface Exchange<Body = unknown> extends Received {
  operation: Operation;
  call: Call;
  request: WireRequest;
  /** The parsed JSON. For a built-in API, a part of the wrong type was reported already, and is replaced by `broken`. */
  body: Body;
  /** Whether the API calls this answer a success. */
  ok: boolean;
  made: Made[];
  /** By `performance.now()`. */
  startedAt: number;
  endedAt: number;
  burst?: number;
  /** Set if something in between answered, or changed the answer. */
  interference?: InterferenceKind;
  /** Set for an API that is known by its document, if nothing suggests that another than the server answered. */
  own?: boolean;
  /** What a recording has left out, and so cannot be judged. */
  unrecorded?: { body?: boolean; headers?: boolean };
}

/** Stands for a part of an answer that breaks its schema. It matches any expectation, so the fault is told once. */
export const broken: unique symbol = Symbol('broken');

export function holdsBroken(value: unknown): boolean {
  return value === broken || (typeof value === 'object' && value !== null && Object.values(value).some(holdsBroken));
}

/** Matches the `about` of a request whose id names nothing that the caller may reach there. */
export const wrongId = /^(unknown|foreign|wrong|deleted)\b.*/;
