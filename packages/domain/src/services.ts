import type { Jobs } from './jobs/queue.ts';
import type { Channel } from './ports/channel.ts';
import type { Clock } from './ports/clock.ts';
import type { Ids } from './ports/ids.ts';
import type { Log } from './ports/log.ts';
import type { Model } from './ports/model.ts';
import type { Outbound } from './ports/outbound.ts';
import type { Store } from './ports/store.ts';
import type { Keys } from './security/keys.ts';

/** What an adapter, the server or the mock, supplies. */
export interface Ports {
  store: Store;
  model: Model;
  outbound: Outbound;
  /** Default: the simulated contact. */
  channel?: Channel;
  clock: Clock;
  ids: Ids;
  log: Log;
  keys: Keys;
  /** Turn limits and retry waits are divided by this. */
  timeScale: number;
}

/** What handlers and jobs work with. */
export interface Services extends Ports {
  jobs: Jobs;
}
