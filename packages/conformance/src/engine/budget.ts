import { setTimeout as delay } from 'node:timers/promises';
import type { LimitsConfig } from '../config/schema.ts';
import type { Api } from './api.ts';
import { Halt } from './halt.ts';

export interface Limits {
  requests: number;
  /** The requests at which the sequences that may be left out stop. */
  aim: number;
  seconds: number;
  requestsPerSecond: number;
  concurrency: number;
  /** Whether the writes of different scenarios may be in flight together. */
  writesOverlap: boolean;
  responseBytes: number;
  readOnly: boolean;
  modelTurns: number;
  timeoutMs?: number;
  /** The longest that a read may trail a write, and be a warning and not an error. */
  readLagMs: number;
}

export const usualBudget = { aim: 1400, requests: 1400, seconds: 300 };
const requestsPerRun = 100;

/** The default request limit is for the default number of sequences. Whoever asks for more `runs` wants them to run. */
export function limitsFor(
  api: Pick<Api, 'budget' | 'readOnly' | 'generic'>,
  config: LimitsConfig = {},
  disposable = false,
  runs = 0,
): Limits {
  const defaults = api.budget ?? usualBudget;
  return {
    requests: config.requests ?? defaults.requests + requestsPerRun * runs,
    aim: config.requests ?? defaults.aim + requestsPerRun * runs,
    seconds: config.seconds ?? defaults.seconds,
    requestsPerSecond: config.requestsPerSecond ?? Number.POSITIVE_INFINITY,
    concurrency: config.concurrency ?? 4,
    writesOverlap: !api.generic || config.concurrency !== undefined,
    responseBytes: config.responseBytes ?? 16 * 1024 * 1024,
    readOnly: Boolean(config.readOnly || api.readOnly),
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
  /** Why nothing but clean-up is sent any more. A fatal stop is not a limit: the target or the user ended the run. */
  stopped: { reason: string; remedy: string; fatal: boolean } | undefined;
  /** How many requests, and the time for them, are held back to repeat failures. */
  reserve = 0;
  readonly limits: Limits;
  readonly #allowances: Record<string, number>;
  readonly #used = new Map<string, number>();
  readonly #stopping = new AbortController();
  readonly #cutting = new AbortController();
  readonly #startedAt = performance.now();
  readonly #deadline: number;
  readonly #timer: NodeJS.Timeout;

  constructor(limits: Limits, allowances: Record<string, number>) {
    this.limits = limits;
    this.#allowances = { ...allowances, modelTurns: limits.modelTurns };
    const ms = Math.min(limits.seconds * 1000, 2 ** 31 - 1);
    this.#deadline = this.#startedAt + ms;
    const { reason, details } = this.#outOfTime;
    this.#timer = setTimeout(() => this.stop(reason, false, details.remedy), ms).unref();
  }

  /** Fires when requests in flight must end. */
  get signal(): AbortSignal {
    return this.#cutting.signal;
  }

  /** The share of the time limit that has passed. */
  get timeUsed(): number {
    return (performance.now() - this.#startedAt) / (this.#deadline - this.#startedAt);
  }

  /** What ends a scenario once the run has stopped, or has used its requests. */
  get halt(): Halt {
    const { reason, remedy } = this.stopped ?? {
      reason: `The run reached its limit of ${this.limits.requests} requests.`,
      remedy: 'Raise limits.requests (--max-requests).',
    };
    return new Halt('spent', reason, { remedy });
  }

  get #outOfTime(): Halt {
    const slowed = Number.isFinite(this.limits.requestsPerSecond) ? ', or limits.requestsPerSecond (--rate)' : '';
    const remedy = `Raise limits.seconds (--max-seconds)${slowed}.`;
    return new Halt('spent', `The run reached its limit of ${this.limits.seconds} s.`, { remedy });
  }

  stop(reason: string, fatal = false, remedy = 'Run again.'): void {
    if (this.stopped) return;
    this.stopped = { reason, remedy, fatal };
    this.#stopping.abort();
    setTimeout(() => this.#cutting.abort(), graceMs).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  /** Why there is no room for this many more requests beside the reserve, if there is none. */
  shortOf(requests: number): Halt | undefined {
    if (this.stopped || this.requests + requests + this.reserve > this.limits.requests) return this.halt;
    if (this.reserve === 0) return undefined;
    // Repeats go one at a time, so each takes longer than a request of the run has on average.
    const eachMs = (2 * (performance.now() - this.#startedAt)) / Math.max(1, this.requests);
    const heldMs = Math.min(this.reserve * eachMs, (this.#deadline - this.#startedAt) / 3);
    return performance.now() + heldMs > this.#deadline ? this.#outOfTime : undefined;
  }

  /** Counts one request, unless that would leave fewer than `cleanUp` for clean-up. */
  take(cleanUp: number): void {
    const short = this.shortOf(cleanUp + 1);
    if (short) throw short;
    this.requests++;
  }

  assertRunning(): void {
    if (this.stopped) throw this.halt;
  }

  /** Uses one of each allowance, or none. They are used before the request, since even an invalid one may be accepted. */
  spend(names: string[], api: string): void {
    for (const name of names) {
      const limit = this.#allowances[name] ?? Number.POSITIVE_INFINITY;
      if ((this.#used.get(name) ?? 0) + names.filter((other) => other === name).length <= limit) continue;
      if (name !== 'modelTurns')
        throw new Halt('skipped', `The run may leave only ${limit} ${name}. Set apis.${api}.disposable.`);
      const remedy = 'Raise limits.modelTurns (--max-turns).';
      if (limit === 0) throw new Halt('skipped', 'The run may take no model turns.', { remedy });
      throw new Halt('undecided', `The run used its ${limit} model turn${limit === 1 ? '' : 's'}.`, {
        remedy,
        turns: true,
      });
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
    if (performance.now() + ms > this.#deadline) throw this.#outOfTime;
    await delay(ms, undefined, { signal: this.#stopping.signal }).catch(() => {});
    this.assertRunning();
  }
}
