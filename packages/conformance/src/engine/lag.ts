import { isDeepStrictEqual } from 'node:util';
import type { Operation } from '../contract/contract.ts';
import { isObject, parseJson, stringsIn } from '../contract/json.ts';
import type { Call, Exchange } from './exchange.ts';
import { differences } from './expectation.ts';
import { Halt } from './halt.ts';
import { isPage } from './interference.ts';
import { isRead } from './reads.ts';
import type { Session } from './session.ts';
import { tolerated, wire } from './shared-rules.ts';
import { harmOf, type Violation } from './violation.ts';

/** The times after a write at which a read is tried again to measure its lag, as shares of the longest allowed. */
const steps = [0, 0.02, 0.04, 0.08, 0.12, 0.18, 0.25, 0.35, 0.5, 0.7, 1];
const shortestWaitMs = 100;
/** Lag varies, so a read waits this many times as long as it was seen to need. */
const margin = 1.3;
/** How many failures of one operation are waited out in vain before its reads are taken to be current. */
const maxLooks = 2;
const timeless = [
  wire.schema,
  wire.mediaType,
  wire.noServerError,
  wire.answers,
  wire.fieldsPresent,
  ...Object.values(tolerated),
];

/** What a run has learnt about reads that trail writes, as those of a replica or a cache do. */
export class Lag {
  /** How long every read waits after a write. */
  waitMs = 0;
  /** A failure that went away by waiting. */
  evidence: Violation | undefined;
  /** When the run's latest write was answered. */
  wroteAt = Number.NEGATIVE_INFINITY;
  /** Set once some read has changed by itself. Until then, one late look is enough, and saves requests. */
  suspected = false;
  readonly #looks = new Map<string, string[]>();

  /** Whether a failure is worth waiting out. Each that was is counted. */
  mayExplain(violation: Violation, read: Exchange): boolean {
    const { rule } = violation;
    if (rule.fleeting) return false;
    // No older state had another tenant's data in it, or a page in place of an answer.
    if (['leak', 'access'].includes(harmOf(violation)) || isPage(read)) return false;
    const looked = this.#looks.get(read.operation.id) ?? [];
    return !timeless.includes(rule) && !looked.includes(rule.id) && (this.suspected || looked.length < maxLooks);
  }

  ruleOut({ rule }: Violation, { operation }: Exchange): void {
    this.#looks.set(operation.id, [...(this.#looks.get(operation.id) ?? []), rule.id]);
  }

  establish(waitMs: number, evidence: Violation): void {
    this.waitMs = Math.max(this.waitMs, waitMs);
    this.evidence ??= evidence;
  }
}

export interface Patience {
  /** How long to wait after a write, if that is longer than the run does already. */
  waitMs?: number;
  /** Writes wait too, since a server may check them against a replica. Nothing is then put down to lag. */
  always?: boolean;
}

/** For a trial whose failures must not be lag's, in a run that has seen some. */
export function patienceFor({ lag, budget }: Session): Patience {
  return { waitMs: Math.min(2 * lag.waitMs || 1000, budget.limits.readLagMs), always: true };
}

/** Keeps one trial's reads clear of its writes, and looks again when a read breaks a rule. */
export class Settling {
  /** Set when the trial ended as `stale`: the failure, and the wait that would have spared it. */
  found: { violation: Violation; read: Exchange; waitMs: number } | undefined;
  readonly #session: Session;
  readonly #patience: Patience;
  #wroteAt: number;
  #reads: Exchange[] = [];
  #suspect: { violation: Violation; read: Exchange } | undefined;

  constructor(session: Session, patience: Patience = {}) {
    this.#session = session;
    this.#patience = patience;
    this.#wroteAt = session.lag.wroteAt;
  }

  get #waitMs(): number {
    return Math.max(this.#session.lag.waitMs, this.#patience.waitMs ?? 0);
  }

  async before(operation: Operation, { impatient }: Call): Promise<void> {
    if (this.#waitMs > 0 && (isRead(this.#session.api, operation) || (this.#patience.always && !impatient)))
      await this.#until(this.#waitMs);
  }

  /** Notes exchanges that the trial has made, or that made something which it uses. */
  after(exchanges: Exchange[]): void {
    for (const exchange of exchanges) {
      if (isRead(this.#session.api, exchange.operation)) this.#reads.push(exchange);
      else {
        this.#reads = [];
        this.#wroteAt = Math.max(this.#wroteAt, exchange.endedAt);
        this.#session.lag.wroteAt = Math.max(this.#session.lag.wroteAt, exchange.endedAt);
      }
    }
  }

  note(violation: Violation): void {
    const last = this.#reads.at(-1);
    // Where two reads of one thing disagree, it is the earlier that may be stale.
    const isTwin = (other: Exchange): boolean =>
      other.operation === last?.operation &&
      violation.exchanges.includes(other) &&
      isDeepStrictEqual(other.call.path, last.call.path);
    const read = this.#reads.find(isTwin) ?? last;
    if (!read || read.call.impatient || this.#patience.always || read.call.about === 'credentials') return;
    const soon = read.startedAt - this.#wroteAt < this.#session.budget.limits.readLagMs;
    if (soon && this.#session.lag.mayExplain(violation, read)) this.#suspect ??= { violation, read };
  }

  /** Repeats the read of a noted failure. If its answer changes with no write in between, the trial ends as `stale`. */
  async lookAgain(send: (read: Exchange) => Promise<Exchange>, beside: boolean): Promise<void> {
    const suspect = this.#suspect;
    this.#suspect = undefined;
    if (!suspect) return;
    const { lag, api } = this.#session;
    const { violation, read } = suspect;
    // Other scenarios change a shared list all the time, so only this one's rows are compared.
    const shared = beside && api.sharedLists?.includes(read.operation.id);
    const ids = shared ? violation.exchanges.flatMap(({ made }) => made.map(({ id }) => String(id))) : undefined;
    const waitMs = await this.#measure(read, async () => viewOf(await send(read), ids), viewOf(read, ids));
    const longest = margin * this.#session.budget.limits.readLagMs;
    if (waitMs === undefined || this.#waitMs >= longest) return lag.ruleOut(violation, read);
    // Even those rows move from page to page, so a shared list is no measure of how long the lag is.
    const needed = shared ? Math.min(waitMs, shortestWaitMs) : waitMs;
    this.found = { violation, read, waitMs: Math.min(longest, Math.max(needed, (shared ? 2 : margin) * this.#waitMs)) };
    throw new Halt('stale', `${read.operation.id} lagged behind a write.`, { remedy: 'Raise limits.readLagMs.' });
  }

  /** The wait after which the read gives another answer, or `undefined` if it never does. */
  async #measure(read: Exchange, look: () => Promise<unknown>, first: unknown): Promise<number | undefined> {
    const { lag, budget } = this.#session;
    const longest = budget.limits.readLagMs;
    const measuring = lag.suspected;
    const times = measuring ? steps.map((share) => share * longest) : [longest];
    const paths = (a: unknown, b: unknown): string[] => differences(a, b).map(({ path }) => path.join('.'));
    // A request id or a clock differs in every answer. A replica that is catching up differs only for a while.
    let noise: string[] = [];
    let lastNoise: string[] = [];
    const later = times.filter((ms) => ms === longest || ms > read.startedAt - this.#wroteAt);
    for (const ms of later) {
      await this.#until(ms);
      const now = await look();
      const changed = paths(first, now);
      if (changed.every((path) => noise.includes(path)) && (ms < longest || changed.length === 0)) continue;
      const restless = paths(now, await look());
      [noise, lastNoise] = [restless.filter((path) => lastNoise.includes(path)), restless];
      if (changed.every((path) => restless.includes(path) && path !== 'status')) continue;
      lag.suspected = true;
      return Math.max(shortestWaitMs, measuring ? margin * ms : 0);
    }
    return undefined;
  }

  async #until(ms: number): Promise<void> {
    const left = this.#wroteAt + ms - performance.now();
    if (left > 0) await this.#session.budget.sleep(left);
  }
}

/** What a read showed: all of it, or the rows of its list that name one of `ids`. */
function viewOf({ status, text }: Exchange, ids: string[] | undefined): unknown {
  const rowsIn = (value: unknown): unknown[] => {
    if (!Array.isArray(value)) return isObject(value) ? Object.values(value).flatMap(rowsIn) : [];
    return value.filter((row) => [...stringsIn(row)].some(([id]) => ids?.includes(id)));
  };
  const body = parseJson(text) ?? text;
  return { status, body: ids ? rowsIn(body) : body };
}
