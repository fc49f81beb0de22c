import {
  type AnyApi,
  createMemoryStore,
  deriveKeys,
  type Keys,
  type MemorySnapshot,
  type Services,
  seededIds,
} from '@turnwise/domain';

const WORLD_SEED = 0x7475726e;
const CREATED_AT = Date.UTC(2025, 0, 1);
// Tokens are signed as of these times, so that the same ones are valid, or expired, under any clock.
const FAR_FUTURE = Date.UTC(9000, 0, 1);
const EPOCH = 0;

type Tenant = Record<string, unknown>;

/** The tenants, credentials and agents that every mock of an API starts with. */
export interface DemoWorld {
  keys: Keys;
  /** The API's entry in the suite's config, without `url` and `disposable`. */
  config(timeScale: number): object;
  data: Promise<MemorySnapshot>;
}

const worlds = new WeakMap<AnyApi, DemoWorld>();

/** Made once for each API. Mocks share it safely, since a store copies what it changes. */
export function demoWorldOf(api: AnyApi): DemoWorld {
  const world = worlds.get(api) ?? makeWorld(api);
  worlds.set(api, world);
  return world;
}

function makeWorld({ world }: AnyApi): DemoWorld {
  const keys = deriveKeys('turnwise-mock');
  const ids = seededIds(WORLD_SEED);
  const demo = world.demo(ids);
  const fixtures = world.fixtures(demo, ids, undefined);

  const store = createMemoryStore();
  // Seeding stamps and seals records. It asks no model and starts no job.
  const services = { store, keys, ids, clock: { now: () => CREATED_AT } } as unknown as Services;
  const seeded = store.write('world', async (db) => {
    await world.seed(db, demo, services);
    await world.seed(db, fixtures.additions, services);
  });

  function config(timeScale: number): object {
    const asOf = (now: number) => world.config(fixtures, { keys, now, timeScale }) as { tenants: Tenant[] };
    const [lasting, early] = [asOf(FAR_FUTURE), asOf(EPOCH)];
    const tenants = lasting.tenants.map((tenant, index) => ({ ...tenant, ...expiredOf(early.tenants[index]) }));
    // A copy, since the fixtures are shared and a test may edit its config.
    return JSON.parse(JSON.stringify({ ...lasting, tenants }));
  }

  return { keys, config, data: seeded.then(() => store.snapshot()) };
}

const expiredOf = (tenant: Tenant = {}): Tenant =>
  Object.fromEntries(Object.entries(tenant).filter(([field]) => field.startsWith('expired')));
