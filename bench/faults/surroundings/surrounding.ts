import type { Loose } from '../fault.ts';

/** A request as bytes. Header names are in lower case. */
export interface RawRequest {
  method: string;
  /** The path and query. */
  url: string;
  headers: Record<string, string>;
  body: Buffer;
}

export interface RawResponse {
  status: number;
  /** Names are written as they stand here. */
  headers: Record<string, string>;
  /** Each chunk is written by itself. If reading it throws, the connection is closed after what was written. */
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** True closes the connection after the answer, without saying so beforehand. */
  hangUp?: boolean;
}

/** One station on the way to the server. Throwing resets the connection. */
export type Hop = (request: RawRequest, next: (request?: RawRequest) => Promise<RawResponse>) => Promise<RawResponse>;

/** What a surrounding may use of the deployment that it stands in. */
export interface Site {
  /** The API's entry in the config that the suite gets. */
  target: Loose;
  /** Where the suite reaches the surrounding. */
  url: string;
  /** A number from 0 up to 1. The run's seed fixes the sequence. */
  random(): number;
  /** Counts one request that the surrounding acted on, so that a run in which it did nothing shows as that. */
  acted(): void;
  /** Drops every connection, and refuses new ones for a while. */
  goDown(ms: number): void;
}

/** Something that real deployments have between a client and a correct server. */
export interface Surrounding {
  id: string;
  does: string;
  /** True if every request reaches the server and every answer keeps its meaning. The run must then still pass. */
  lossless: boolean;
  /** True if all that it does is to delay reads. The run must then pass, with one warning that says so. */
  lags?: boolean;
  /** True if the suite cannot go on once it has acted. The run must then not pass. */
  ends?: boolean;
  /** Called once for each deployment, so state can live in its closure. */
  hop?(site: Site): Hop;
  /** Reads are served from a copy of the database that is this far behind. */
  replicaLagMs?: number;
}
