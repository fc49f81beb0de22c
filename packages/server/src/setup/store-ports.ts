import { deriveKeys, type Ports, randomIds, type Store, systemClock } from '@turnwise/domain';
import { loadSecret, type SecretOptions } from './secret.ts';
import { CREATED, isSetUp, once } from './setup-records.ts';

/** All that it takes to read and change what a store holds. */
export type StorePorts = Pick<Ports, 'store' | 'clock' | 'ids' | 'keys'>;

/** Gives a store its keys, and refuses a secret that it was not set up with. */
export async function storePorts(store: Store, options: SecretOptions): Promise<StorePorts> {
  const secret = await loadSecret(options, !(await isSetUp(store)));
  const ports = { store, clock: systemClock, ids: randomIds, keys: deriveKeys(secret) };
  // The first record proves the secret, even where this run serves an API that the store has not seen.
  await once(ports, CREATED, async () => ports.clock.now());
  return ports;
}
