import type { AnyApi, Services, Store } from '@turnwise/domain';
import { type Listeners, urlsOf } from './listeners.ts';
import { isRecorded, once } from './setup-records.ts';

export const isSeeded = (store: Store, api: string): Promise<boolean> => isRecorded(store, `world/${api}`);

/** Seeds an API that has not been seeded, from `given` or the demo. Resolves to the world that the store began with. */
export async function seedWorld(services: Services, { name, world }: AnyApi, given: unknown): Promise<unknown> {
  const seeded = await once(services, `world/${name}`, async (db) => {
    const chosen = given ?? world.demo(services.ids);
    await world.seed(db, chosen, services);
    return chosen;
  });
  if (given !== undefined && JSON.stringify(given) !== JSON.stringify(seeded)) {
    services.log.warn(
      { api: name },
      'The store is seeded already, so the world file was not applied. Use turnwise admin, or a new --db.',
    );
  }
  return seeded;
}

/** Seeds what the suite needs, once, and resolves to the API's part of the suite's config. */
export async function seedFixtures(
  services: Services,
  { name, world }: AnyApi,
  seeded: unknown,
  listeners: Listeners | undefined,
): Promise<object> {
  const { ids, keys, clock, timeScale } = services;
  const fixtures = await once(services, `${listeners ? 'listener-fixtures' : 'fixtures'}/${name}`, async (db) => {
    const made = world.fixtures(seeded, ids, listeners && urlsOf(listeners));
    await world.seed(db, made.additions, services);
    return made;
  });
  return world.config(fixtures, { keys, now: clock.now(), timeScale });
}
