import type { ApiName } from '@turnwise/conformance';

/** Parsed JSON, to be read and changed freely. A fault knows the shape of what it tampers with. */
// biome-ignore lint/suspicious/noExplicitAny: faults break the contract's types on purpose
export type Loose = any;

export interface Request {
  /** The operation's id. Empty for a request that the server sends out. */
  operation: string;
  method: string;
  /** The path as sent. For an operation, it is rebuilt from `params`. */
  path: string;
  params: Record<string, string>;
  query: Record<string, string>;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** Parsed JSON, or `undefined`. If it is set, it is what is sent on. */
  body: Loose;
  text: string;
}

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  /** Parsed JSON. */
  body?: Loose;
  /** A body that is not JSON. */
  text?: string;
  /** The `data:` of each event of a stream, as it arrives. */
  events?: AsyncIterable<string> | Iterable<string>;
}

/** Sends a request on: the one that came in, or another. */
export type Next = (request?: Request) => Promise<Reply>;

/** Stands between a client and a server. Throwing resets the connection. */
export type Layer = (request: Request, next: Next) => Promise<Reply>;

/** The layers of one deployment, each on one of the server's connections. */
export interface Layers {
  /** Between the suite and the server. */
  api?: Layer;
  /** Between the server and the suite's listeners. */
  model?: Layer;
  tool?: Layer;
  webhook?: Layer;
}

export interface Setting {
  /** The API's entry in the server's config, with its tenants' credentials. */
  target: Loose;
  /** Another request with the same credentials as `from`. */
  derive(from: Request, operation: string, parts?: Partial<Request>): Request;
  /** Fires when the run is over. */
  signal: AbortSignal;
}

/** A way to depart from the reference server: a fault, or a choice that the vendor leaves open. */
export interface Mutation {
  id: string;
  /** What the deployment does. */
  does: string;
  /** Called once for each deployment, so state can live in its closure. */
  layers(setting: Setting): Layers;
}

/** A mutation that breaks a promise of the vendor's. */
export interface Fault extends Mutation {
  /** The rules whose promise it breaks, without the API's name. A finding under any other rule does not count. */
  rules: string[];
  /** The operations that a finding may rightly be laid to. None means any. */
  operations?: string[];
}

/** A mutation that makes another choice where the vendor is silent. */
export interface Variant extends Mutation {
  /** True if it keeps some rules from running, so that the run may end without a pass. It must still give no error. */
  obstructs?: boolean;
}

/** A fault that answers 500 to one kind of input. */
export interface Crash extends Fault {
  strikes(body: Loose): boolean;
}

export interface Catalogue {
  api: ApiName;
  faults: Fault[];
  variants: Variant[];
  /** Three crashes of one operation. */
  crashes: Crash[];
  /** Eleven faults that can be told apart when they are all there at once. The first is a tenant leak. */
  together: string[];
}
