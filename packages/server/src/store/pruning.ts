import { setTimeout as delay } from 'node:timers/promises';
import type { AnyApi, Services } from '@turnwise/domain';

const DAY_MS = 86_400_000;
const SHORTEST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 600_000;
const STEP_PAUSE_MS = 1;

/** Deletes what the APIs have finished with, now and at intervals, until the returned function is called. */
export function startPruning(apis: AnyApi[], services: Services, retentionDays: number): () => Promise<void> {
  const { clock, log } = services;
  const retentionMs = retentionDays * DAY_MS;
  const stopping = new AbortController();
  const pause = (ms: number) => delay(ms, undefined, { signal: stopping.signal, ref: false });

  async function prune(api: AnyApi): Promise<void> {
    for await (const _deleted of api.prune?.(services, clock.now() - retentionMs) ?? []) await pause(STEP_PAUSE_MS);
  }

  async function run(): Promise<void> {
    while (!stopping.signal.aborted) {
      for (const api of apis) {
        await prune(api).catch((err) => {
          if (!stopping.signal.aborted) log.warn({ err, api: api.name }, 'Finished work could not be pruned.');
        });
      }
      await pause(Math.min(Math.max(retentionMs, SHORTEST_WAIT_MS), LONGEST_WAIT_MS)).catch(() => undefined);
    }
  }

  const running = Number.isFinite(retentionMs) ? run() : undefined;
  return async () => {
    stopping.abort();
    await running;
  };
}
