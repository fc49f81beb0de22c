import {
  type AnyApi,
  createMemoryStore,
  deriveKeys,
  hashToken,
  type Keys,
  type MemorySnapshot,
  type SeedPorts,
  seededIds,
  type Writer,
} from '@turnwise/domain';
import { sectionOf, type WorldFile } from './world-file.ts';

// A world that was copied from the demo's credentials must not meet the same ids again in what is added to it.
const [DEMO_SEED, OWN_SEED] = [0x7475726e, 0x77697365];
const CREATED_AT = Date.UTC(2025, 0, 1);
// Tokens are signed as of these times, so that the same ones are valid, or expired, under any clock.
export const FAR_FUTURE = Date.UTC(9000, 0, 1);
const EPOCH = 0;

type Tenant = Record<string, unknown>;

/** The tenants, credentials and agents that a mock of one API starts with. */
export interface MockWorld {
  keys: Keys;
  /** Differs between two worlds that differ. */
  fingerprint: string;
  /** The API's entry in the suite's config, without `url` and `disposable`. */
  config(timeScale: number): object;
  /** Stores the world, over whatever is there. */
  seed(db: Writer): Promise<void>;
  data: Promise<MemorySnapshot>;
}

/**
 * The server keeps the suite away from a tenant or an agent that may cost money or follow a script. A mock's
 * `credentials` are the first ones whatever they are, so they are chosen from the world without such settings.
 */
export type PlainWorld<World> = (world: World) => World;

const demos = new WeakMap<AnyApi, MockWorld>();

/** The demo is made once for each API. Mocks share it safely, since a store copies what it changes. */
export function worldOf(api: AnyApi, file: WorldFile | undefined, plain: PlainWorld<unknown>): MockWorld {
  if (file !== undefined) return makeWorld(api, plain, sectionOf(api, file));
  const world = demos.get(api) ?? makeWorld(api, plain);
  demos.set(api, world);
  return world;
}

function makeWorld({ world }: AnyApi, plain: PlainWorld<unknown>, own?: unknown): MockWorld {
  const keys = deriveKeys('turnwise-mock');
  const ids = seededIds(own ? OWN_SEED : DEMO_SEED);
  const given = own ?? world.demo(ids);
  const fixtures = world.fixtures(own ? plain(own) : given, ids, undefined);

  async function seed(db: Writer): Promise<void> {
    // Seeding stamps and seals records. It asks no model and starts no job.
    const ports = { keys, ids: seededIds(ids.state), clock: { now: () => CREATED_AT } } as unknown as SeedPorts;
    await world.seed(db, given, ports);
    await world.seed(db, fixtures.additions, ports);
  }

  function config(timeScale: number): object {
    const asOf = (now: number) => world.config(fixtures, { keys, now, timeScale }) as { tenants: Tenant[] };
    const [lasting, early] = [asOf(FAR_FUTURE), asOf(EPOCH)];
    const tenants = lasting.tenants.map((tenant, index) => ({ ...tenant, ...expiredOf(early.tenants[index]) }));
    // A copy, since the fixtures are shared and a test may edit its config.
    return JSON.parse(JSON.stringify({ ...lasting, tenants }));
  }

  const store = createMemoryStore();
  const fingerprint = hashToken(JSON.stringify([given, fixtures])).slice(0, 16);
  return { keys, fingerprint, config, seed, data: store.write('world', seed).then(() => store.snapshot()) };
}

const expiredOf = (tenant: Tenant = {}): Tenant =>
  Object.fromEntries(Object.entries(tenant).filter(([field]) => field.startsWith('expired')));
