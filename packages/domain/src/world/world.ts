import type { z } from 'zod';
import type { Ids } from '../ports/ids.ts';
import type { Writer } from '../ports/store.ts';
import type { Keys } from '../security/keys.ts';
import type { Ports } from '../services.ts';

/** Zod is handed to whoever needs it, so that it loads only to read a world file, and never ships in the mock. */
export type Zod = typeof z;

/** Where the conformance suite listens. None of the URLs ends in a slash. */
export interface ListenerUrls {
  webhook: string;
  /** HTTPS. It takes any path. */
  tool: string;
  /** The base URL of an OpenAI-compatible model, with its `/v1`. */
  model: string;
}

export type SeedPorts = Pick<Ports, 'clock' | 'ids' | 'keys'>;

export interface ConfigContext {
  keys: Keys;
  now: number;
  timeScale: number;
}

/** An API's part of the world. All but `seed` is synchronous, so credentials are known before anything is stored. */
export interface WorldPart<World, Fixtures extends { additions: World }, Config> {
  /** Its section of a world file. `{}` must be valid, and mean an empty world. */
  schema(z: Zod): z.ZodType<World>;
  /** Two tenants, with credentials from `ids`. */
  demo(ids: Ids): World;
  /** Stores a world. It runs once for the world and once for its fixtures' additions, which may repeat a tenant. */
  seed(db: Writer, world: World, ports: SeedPorts): Promise<void>;
  /** What the suite needs beyond `world`, which may even be empty, as plain JSON. `additions` is seeded. */
  fixtures(world: World, ids: Ids, listeners: ListenerUrls | undefined): Fixtures;
  /** The API's entry in the suite's config, without `url` and `disposable`. */
  config(fixtures: Fixtures, context: ConfigContext): Config;
}
