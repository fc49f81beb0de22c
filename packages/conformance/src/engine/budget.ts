import { setTimeout as delay } from 'node:timers/promises';
import type { LimitsConfig } from '../config/schema.ts';
import { Halt } from './halt.ts';

export interface Limits {
  requests: number;
  seconds: number;
  requestsPerSecond: number;
  concurrency: number;
  responseBytes: number;
  readOnly: boolean;
  modelTurns: number;
  timeoutMs?: number;
  /** The longest that a read may trail a write, and be a warning and not an error. */
  readLagMs: number;
}

export const defaultRequests = 1400;

export function limitsFor(config: LimitsConfig = {}, disposable = false): Limits {
  return {
    requests: config.requests ?? defaultRequests,
    seconds: config.seconds ?? 300,
    requestsPerSecond: config.requestsPerSecond ?? Number.POSITIVE_INFINITY,
    concurrency: config.concurrency ?? 4,
    responseBytes: config.responseBytes ?? 16 * 1024 * 1024,
    readOnly: config.readOnly ?? false,
    modelTurns: config.modelTurns ?? (disposable ? Number.POSITIVE_INFINITY : 80),
    timeoutMs: config.timeoutMs,
    readLagMs: config.readLagMs ?? 3000,
  };
}

/** How long requests in flight may go on after a stop, so that what they make is known and can be removed. */
const graceMs = 5000;

/** What one API's run may still use: requests, time, model turns and things that cannot be removed. */
export class Budget {
  requests = 0;
  /** Why nothing but clean-up is sent any more. */
  stopped: { reason: string; fatal: boolean } | undefined;
  readonly limits: Limits;
  readonly #allowances: Record<string, number>;
  readonly #used = new Map<string, number>();
  readonly #stopping = new AbortController();
  readonly #cutting = new AbortController();
  readonly #deadline: number;
  readonly #timer: NodeJS.Timeout;

  constructor(limits: Limits, allowances: Record<string, number>) {
    this.limits = limits;
    this.#allowances = { ...allowances, modelTurns: limits.modelTurns };
    const ms = Math.min(limits.seconds * 1000, 2 ** 31 - 1);
    this.#deadline = performance.now() + ms;
    this.#timer = setTimeout(() => this.stop(this.#outOfTime), ms).unref();
  }

  /** Fires when requests in flight must end. */
  get signal(): AbortSignal {
    return this.#cutting.signal;
  }

  get #outOfTime(): string {
    return `The run reached its limit of ${this.limits.seconds} s. Raise limits.seconds.`;
  }

  /** A fatal stop leaves the run without a verdict. */
  stop(reason: string, fatal = false): void {
    if (this.stopped) return;
    this.stopped = { reason, fatal };
    this.#stopping.abort();
    setTimeout(() => this.#cutting.abort(), graceMs).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  /** Counts one request, unless that would leave fewer than `reserve` for clean-up. */
  take(reserve: number): void {
    if (this.requests + reserve >= this.limits.requests) {
      this.stop(`The run reached its limit of ${this.limits.requests} requests. Raise limits.requests.`);
    }
    this.assertRunning();
    this.requests++;
  }

  assertRunning(): void {
    if (this.stopped) throw new Halt('spent', this.stopped.reason);
  }

  /** Uses one of each allowance, or none. They are used before the request, since even an invalid one may be accepted. */
  spend(names: string[], api: string): void {
    for (const name of names) {
      const limit = this.#allowances[name] ?? Number.POSITIVE_INFINITY;
      if ((this.#used.get(name) ?? 0) + names.filter((other) => other === name).length <= limit) continue;
      const reason =
        name === 'modelTurns'
          ? `The run used its ${limit} model turns. Raise limits.modelTurns.`
          : `The run may leave only ${limit} ${name}. Set apis.${api}.disposable.`;
      throw new Halt('skipped', reason);
    }
    for (const name of names) this.#used.set(name, (this.#used.get(name) ?? 0) + 1);
  }

  /** Gives up what is left of an allowance, once a refusal has proved to be no guarantee that nothing was made. */
  forfeit(name: string): void {
    if (name in this.#allowances) this.#used.set(name, Number.POSITIVE_INFINITY);
  }

  refund(names: string[]): void {
    for (const name of names) this.#used.set(name, (this.#used.get(name) ?? 1) - 1);
  }

  async sleep(ms: number): Promise<void> {
    if (performance.now() + ms > this.#deadline) {
      throw new Halt('skipped', `A wait of ${Math.ceil(ms / 1000)} s would pass the time limit. Raise limits.seconds.`);
    }
    await delay(ms, undefined, { signal: this.#stopping.signal }).catch(() => {});
    this.assertRunning();
  }
}
