import type { Writer } from '../ports/store.ts';
import type { Services } from '../services.ts';

export interface JobContext extends Services {
  /** 1 the first time. A run that a crash or a shutdown cut short counts. */
  attempt: number;
  /** Aborts when the process shuts down. Throw then, and the job runs again later. */
  signal: AbortSignal;
}

/** A kind of background work. A job is stored, so it runs at least once, in some process, even after a crash. */
export interface Queue<Payload> {
  name: string;
  /** How many of its jobs one process runs at once. Default: 64. */
  concurrency?: number;
  /** A throw is logged and tried again with backoff, up to five attempts. `retryInMs` has no such limit. */
  run(payload: Payload, context: JobContext): Promise<{ retryInMs: number } | undefined>;
}

export interface JobOptions {
  /** Jobs of one queue and lane run one after the other, in the order added. One that is retried holds its lane. */
  lane?: string;
  delayMs?: number;
}

export interface Jobs {
  /** Adds a job as part of a transaction. The payload is stored as JSON. */
  add<Payload>(db: Writer, queue: Queue<Payload>, payload: Payload, options?: JobOptions): Promise<void>;
}
