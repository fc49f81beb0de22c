import { insertJob } from './jobs/job-records.ts';
import type { Jobs, Queue } from './jobs/queue.ts';
import { QueueRunner } from './jobs/queue-runner.ts';
import type { Ports, Services } from './services.ts';

/** The services, and the worker that runs their background jobs. */
export interface Runtime {
  services: Services;
  /** Looks for due jobs: at start, after a restore, or after a supplied clock has moved. Adding a job does so too. */
  wake(): void;
  /** Resolves when no job is running or due. Jobs that wait for a later time do not count. */
  idle(): Promise<void>;
  /** Starts no more jobs, and resolves when the running ones have ended. It is final. */
  drain(): Promise<void>;
  /** Aborts running jobs, which stay stored, and resolves when they have ended. It is final. */
  stop(): Promise<void>;
}

/** `pollMs` makes the worker look for jobs that other processes added. Without it, an idle worker holds no timer. */
export function createRuntime(ports: Ports, queues: Queue<unknown>[], pollMs?: number): Runtime {
  const jobs: Jobs = {
    async add(db, { name }, payload, { lane, delayMs = 0 } = {}) {
      const notBefore = ports.clock.now() + delayMs;
      await insertJob(db, { id: ports.ids.hex(24), queue: name, lane, payload, attempts: 0, notBefore });
      db.afterCommit(() => runners.get(name)?.wake());
    },
  };
  const services: Services = { ...ports, jobs };
  const runners = new Map(queues.map((queue) => [queue.name, new QueueRunner(queue, services, pollMs)]));

  async function idle(): Promise<void> {
    const busy = () => [...runners.values()].flatMap((runner) => runner.busy);
    for (let work = busy(); work.length > 0; work = busy()) await Promise.all(work);
  }

  return {
    services,
    idle,
    wake() {
      for (const runner of runners.values()) runner.wake();
    },
    drain() {
      for (const runner of runners.values()) runner.drain();
      return idle();
    },
    stop() {
      for (const runner of runners.values()) runner.stop();
      return idle();
    },
  };
}
