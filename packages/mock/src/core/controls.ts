import type { OperationTypes } from '@turnwise/domain';
import type { HttpHandler } from 'msw';
import type { Call } from './call-log.ts';
import type { Fault } from './fault.ts';
import type { HeldStream } from './held-stream.ts';
import type { EventOf, OperationId, ReplyOf, StreamingId } from './operation-types.ts';
import type { Override } from './override.ts';
import type { ReplyScript, ReplyStep } from './reply-script.ts';
import type { Snapshot, SnapshotData } from './snapshot.ts';

/** URLs and credentials, in the shape that `turnwise check` reads. `Apis` has each API's own fields. */
export interface MockConfig<Apis> {
  formatVersion: 1;
  apis: { [Name in keyof Apis]: Apis[Name] & { url: string; disposable: true } };
}

/** What every mock has, whether of one API or of all. */
export interface Lifecycle<Apis> {
  /** The `baseUrl` option, as an absolute URL without a last slash. */
  readonly baseUrl: string;
  /** For `setupServer` or `setupWorker`. */
  readonly handlers: HttpHandler[];
  /** Two tenants for each API. Their credentials are the same in every mock of the same world. */
  readonly config: MockConfig<Apis>;
  /** Whether the mock began with a state that it found in `storage`. */
  readonly resumed: boolean;
  /** The names of the variations that `vary` chose. */
  readonly variations: readonly string[];
  /** Goes back to the start: state, faults, replies and logs. Open requests and streams break. */
  reset(): void;
  /** The stored state as plain JSON, once all that was arranged before is in it. */
  snapshot(): Promise<SnapshotData>;
  /** Like `reset`, but to a snapshot. It takes effect at once, and resolves when `storage` has the state too. */
  restore(snapshot: Snapshot): Promise<void>;
  /** Resolves when background work has ended: Velents' calls, and Domus' turns in stream mode. */
  idle(): Promise<void>;
}

/** The controls that work by operation id. */
export interface OperationControls<Operations extends OperationTypes> {
  /** Fails every call of an operation, until the returned function is called. */
  fail<Id extends OperationId<Operations>>(operation: Id, fault: Fault<ReplyOf<Operations, Id>>): () => void;
  /** Fails the next call of an operation. Several are used in order. */
  failOnce<Id extends OperationId<Operations>>(operation: Id, fault: Fault<ReplyOf<Operations, Id>>): void;
  /** The calls so far, oldest first: all of them, or those of one operation. */
  calls<Id extends OperationId<Operations> = OperationId<Operations>>(operation?: Id): Call<Operations, Id>[];
  /** A handler for `server.use()` that answers one operation your way. */
  override<Id extends OperationId<Operations>>(
    operation: Id,
    answer: NoInfer<Override<Operations, Id>>,
    options?: { once?: boolean },
  ): HttpHandler;
}

/** The controls of an API whose agent answers. */
export interface ReplyControls<Step = ReplyStep> {
  /** Scripts every turn of the agent, until the returned function is called. */
  reply(script: ReplyScript<Step>): () => void;
  /** Scripts the agent's next turn. Several are used in order. */
  replyOnce(script: ReplyScript<Step>): void;
}

/** The control of an API that streams. */
export interface StreamControls<Operations extends OperationTypes> {
  /** Holds the next stream of an operation, so that the test sends its events one at a time. */
  holdStream<Id extends StreamingId<Operations>>(operation: Id): HeldStream<EventOf<ReplyOf<Operations, Id>>>;
}
