import { type Collection, type Ports, type Sealed, type Store, seal, unseal, type Writer } from '@turnwise/domain';
import { UserError } from '@turnwise/files';

// What a store was set up with. It holds credentials, from which a config is written again, so it is sealed.
const setup: Collection<{ id: string; value: Sealed<unknown> }> = { name: 'setup' };

type SetupPorts = Pick<Ports, 'store' | 'keys' | 'ids'>;

/** The name of a store's first record. */
export const CREATED = 'created';

/** Whether anything was stored under a name. It takes no secret to tell. */
export const isRecorded = async (store: Store, name: string): Promise<boolean> =>
  (await store.read((db) => db.get(setup, name))) !== undefined;

/** Whether a server has ever started on this store. */
export const isSetUp = (store: Store): Promise<boolean> => isRecorded(store, CREATED);

/** What was stored under a name, if anything. */
export async function recall<T>(ports: SetupPorts, name: string): Promise<T | undefined> {
  const record = await ports.store.read((db) => db.get(setup, name));
  return record && open<T>(ports, record.value);
}

/** Runs `create` once in the life of a store, whichever process comes first, and always resolves to its result. */
export function once<T>(ports: SetupPorts, name: string, create: (db: Writer) => Promise<T>): Promise<T> {
  return ports.store.write('setup', async (db) => {
    const record = await db.get(setup, name);
    if (record) return open<T>(ports, record.value);
    const value = await create(db);
    await db.put(setup, { id: name, value: seal(ports, value) });
    return value;
  });
}

function open<T>(ports: SetupPorts, value: Sealed<unknown>): T {
  try {
    return unseal(ports, value) as T;
  } catch (cause) {
    throw new UserError(
      'The database was set up with another secret. Restore its key file, pass --keys-file, or set TURNWISE_SECRET.',
      { cause },
    );
  }
}
