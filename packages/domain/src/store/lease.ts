import { sleep } from '../ports/clock.ts';
import { type Collection, lockOf, type Store, type Writer } from '../ports/store.ts';
import type { Ports } from '../services.ts';
import { CLAIM_MS, heartbeat } from './heartbeat.ts';
import { Lines } from './lines.ts';

const leases: Collection<{ id: string; holder: string; expiresAt: number }> = { name: 'leases' };
const POLL_MS = 25;

// Waiters of one process queue up here, which keeps them in order and needs no timer.
const lines = new WeakMap<Store, Lines>();

export interface Lease {
  /** Safe to call twice. It never throws: a lease that cannot be released runs out. */
  release(): Promise<void>;
}

/** Waits for the sole use of `name` across all processes, for work too long for a transaction, such as a turn. */
export async function acquireLease(
  ports: Pick<Ports, 'store' | 'clock' | 'ids' | 'log'>,
  name: string,
  signal?: AbortSignal,
): Promise<Lease> {
  const { store, clock, ids, log } = ports;
  const holder = ids.hex(16);
  const lock = lockOf(leases, name);
  const extend = (db: Writer) => db.put(leases, { id: name, holder, expiresAt: clock.now() + CLAIM_MS });
  const take = () =>
    store.write(lock, async (db) => {
      const held = await db.get(leases, name);
      if (held && held.expiresAt > clock.now()) return false;
      await extend(db);
      return true;
    });

  const line = lines.get(store) ?? new Lines();
  lines.set(store, line);
  const { turn = Promise.resolve(), leave } = line.join(name);
  try {
    await untilAborted(turn, signal);
    while (!(await take())) await sleep(clock, POLL_MS, signal);
  } catch (error) {
    leave();
    throw error;
  }

  const ifHeld = (change: (db: Writer) => Promise<void>) =>
    store.write(lock, async (db) => {
      if ((await db.get(leases, name))?.holder === holder) await change(db);
    });
  const stop = heartbeat(ports, () => ifHeld(extend));
  const release = async () => {
    stop();
    await ifHeld((db) => db.delete(leases, name)).catch((err) => log.warn({ err }, 'A lease could not be released.'));
    leave();
  };
  let released: Promise<void> | undefined;
  return { release: () => (released ??= release()) };
}

function untilAborted(wait: Promise<unknown>, signal?: AbortSignal): Promise<unknown> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    signal?.addEventListener('abort', abort, { once: true });
    wait.then(resolve).then(() => signal?.removeEventListener('abort', abort));
  });
}
