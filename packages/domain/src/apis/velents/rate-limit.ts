import type { RequestContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import { type Collection, lockOf } from '../../ports/store.ts';
import type { Services } from '../../services.ts';

const WINDOW_MS = 60_000;
// On a busy machine, a client could not use up a shorter one.
const SHORTEST_WINDOW_MS = 3000;

const windows: Collection<{ id: string; used: number; endsAt: number }> = { name: 'velents/rate-windows' };

export const rateWindowMs = (timeScale: number): number =>
  Math.max(Math.round(WINDOW_MS / timeScale), SHORTEST_WINDOW_MS);

/** Counts a request against its token's allowance for the operation. A window begins with its first request. */
export async function spendAllowance(context: RequestContext & Services, credentialId: string): Promise<void> {
  const { route, store, clock, timeScale, responseHeaders } = context;
  const limit = route.extensions?.['x-rate-limit'];
  if (typeof limit !== 'number') return;

  const id = `${credentialId}/${route.operation}`;
  const { used, leftMs } = await store.write(lockOf(windows, id), async (db) => {
    const stored = await db.get(windows, id);
    const now = clock.now();
    const current = stored && stored.endsAt > now ? stored : { id, used: 0, endsAt: now + rateWindowMs(timeScale) };
    if (current.used < limit) await db.put(windows, { ...current, used: current.used + 1 });
    return { used: current.used + 1, leftMs: current.endsAt - now };
  });

  responseHeaders['x-ratelimit-limit'] = String(limit);
  responseHeaders['x-ratelimit-remaining'] = String(Math.max(limit - used, 0));
  if (used <= limit) return;
  const seconds = Math.ceil(leftMs / 1000);
  throw new Refusal(429, `This token has used its ${limit} requests to this operation. Try again in ${seconds} s.`, {
    headers: { 'retry-after': String(seconds) },
  });
}
