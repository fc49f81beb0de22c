import { setTimeout as delay } from 'node:timers/promises';
import { StoreUnavailableError } from '@turnwise/domain';
import type { SqlEngine } from './sql-engine.ts';

const MAX_PAUSE_MS = 20;

/** Runs a transaction again for as long as it loses to others, up to `patienceMs`. */
export async function retryConflicts<R>(engine: SqlEngine, patienceMs: number, attempt: () => Promise<R>): Promise<R> {
  let giveUpAt: number | undefined;
  for (;;) {
    try {
      return await attempt();
    } catch (cause) {
      const fault = engine.diagnose(cause);
      if (!fault) throw cause;
      giveUpAt ??= Date.now() + patienceMs;
      if (fault === 'away' || Date.now() > giveUpAt) {
        throw new StoreUnavailableError(`The database is unavailable: ${(cause as Error).message}`, { cause });
      }
      await delay(Math.random() * MAX_PAUSE_MS);
    }
  }
}
