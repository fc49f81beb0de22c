import type { Ports } from '../services.ts';

/** How long a lease or a job stays with a process that has gone silent. */
export const CLAIM_MS = 9000;

/** Calls `renew` well before each claim runs out, until the returned function is called. */
export function heartbeat({ clock, log }: Pick<Ports, 'clock' | 'log'>, renew: () => Promise<void>): () => void {
  const beat = () => {
    cancel = clock.after(CLAIM_MS / 3, beat);
    renew().catch((error) => log.warn({ err: error }, 'A claim could not be renewed.'));
  };
  let cancel = clock.after(CLAIM_MS / 3, beat);
  return () => cancel();
}
