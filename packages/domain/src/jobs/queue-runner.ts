import { StoreUnavailableError } from '../ports/store.ts';
import type { Services } from '../services.ts';
import { CLAIM_MS, heartbeat } from '../store/heartbeat.ts';
import { claimJobs, endJob, type Job, nextDueAt, postponeJob, queueLock } from './job-records.ts';
import type { Queue } from './queue.ts';

const MAX_ATTEMPTS = 5;
const STORE_RETRY_MS = 1000;

/** Runs one queue's jobs in this process. */
export class QueueRunner {
  readonly #queue: Queue<unknown>;
  readonly #services: Services;
  readonly #pollMs: number;
  readonly #running = new Map<Promise<void>, AbortController>();
  #looking: Promise<void> | undefined;
  #woken = false;
  #stopped = false;
  #cancelTimer = () => {};

  constructor(queue: Queue<unknown>, services: Services, pollMs = Number.POSITIVE_INFINITY) {
    this.#queue = queue;
    this.#services = services;
    this.#pollMs = pollMs;
  }

  get busy(): Promise<unknown>[] {
    return [...(this.#looking ? [this.#looking] : []), ...this.#running.keys()];
  }

  wake(): void {
    if (this.#stopped) return;
    this.#woken = true;
    this.#looking ??= this.#look();
  }

  /** Starts no more jobs. */
  drain(): void {
    this.#stopped = true;
    this.#cancelTimer();
  }

  stop(): void {
    this.drain();
    for (const controller of this.#running.values()) controller.abort();
  }

  async #look(): Promise<void> {
    const { clock, log } = this.#services;
    let waitMs = this.#pollMs;
    while (this.#woken && !this.#stopped) {
      this.#woken = false;
      waitMs = await this.#startDueJobs().catch((error) => {
        log.warn({ err: error, queue: this.#queue.name }, 'Jobs could not be read.');
        return CLAIM_MS;
      });
    }
    this.#looking = undefined;
    this.#cancelTimer();
    waitMs = Math.min(waitMs, this.#pollMs);
    if (!this.#stopped && Number.isFinite(waitMs)) this.#cancelTimer = clock.after(waitMs, () => this.wake());
  }

  /** Resolves to the time until the next look. A job that ends asks for one itself. */
  async #startDueJobs(): Promise<number> {
    const { store, clock } = this.#services;
    const { name, concurrency = 64 } = this.#queue;
    const room = concurrency - this.#running.size;
    const dueAt = room > 0 ? await store.read((db) => nextDueAt(db, name)) : undefined;
    if (dueAt === undefined) return Number.POSITIVE_INFINITY;
    const now = clock.now();
    if (dueAt > now) return dueAt - now;

    for (const job of await store.write(queueLock(name), (db) => claimJobs(db, name, now, now + CLAIM_MS, room))) {
      const controller = new AbortController();
      if (this.#stopped) controller.abort();
      const run: Promise<void> = this.#run(job, controller.signal).then(() => {
        this.#running.delete(run);
        this.wake();
      });
      this.#running.set(run, controller);
    }
    this.#woken = true;
    return Number.POSITIVE_INFINITY;
  }

  async #run(job: Job, signal: AbortSignal): Promise<void> {
    const { store, clock, log } = this.#services;
    const lock = queueLock(job.queue);
    const postpone = (ms: number) => store.write(lock, (db) => postponeJob(db, job, clock.now() + ms));
    const stopRenewing = heartbeat(this.#services, () => postpone(CLAIM_MS));
    const retryInMs = await this.#attempt(job, signal);
    stopRenewing();
    await (retryInMs === undefined ? store.write(lock, (db) => endJob(db, job)) : postpone(retryInMs)).catch((error) =>
      log.warn({ err: error, queue: job.queue }, 'The end of a job could not be stored, so it will run again.'),
    );
  }

  async #attempt(job: Job, signal: AbortSignal): Promise<number | undefined> {
    const { log, timeScale } = this.#services;
    try {
      signal.throwIfAborted();
      return (await this.#queue.run(job.payload, { ...this.#services, attempt: job.attempts, signal }))?.retryInMs;
    } catch (error) {
      if (signal.aborted) return 0;
      // An outage is not the job's fault, so it is never a reason to give the job up.
      if (error instanceof StoreUnavailableError) return STORE_RETRY_MS;
      const last = job.attempts >= MAX_ATTEMPTS;
      log.error(
        { err: error, queue: job.queue, attempt: job.attempts },
        last ? 'A job was given up.' : 'A job failed.',
      );
      return last ? undefined : (1000 * 2 ** job.attempts) / timeScale;
    }
  }
}
