import type { Ports } from '../services.ts';

/** How long a lease or a job stays with a process that has gone silent. */
export const CLAIM_MS = 9000;

/** Calls `renew` well before each claim runs out, until the returned function is called. */
export function heartbeat({ clock, log }: Pick<Ports, 'clock' | 'log'>, renew: () => Promise<void>): () => void {
  let renewing = false;
  const beat = async () => {
    cancel = clock.after(CLAIM_MS / 3, beat);
    // Behind a slow database, renewals would pile up without end.
    if (renewing) return;
    renewing = true;
    await renew().catch((error) => log.warn({ err: error }, 'A claim could not be renewed.'));
    renewing = false;
  };
  let cancel = clock.after(CLAIM_MS / 3, beat);
  return () => cancel();
}
