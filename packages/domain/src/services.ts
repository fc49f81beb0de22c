import type { Tool } from './agent/run-turn.ts';
import type { Jobs } from './jobs/queue.ts';
import type { Channel } from './ports/channel.ts';
import type { Clock } from './ports/clock.ts';
import type { Ids } from './ports/ids.ts';
import type { Log } from './ports/log.ts';
import type { Model, ToolCall } from './ports/model.ts';
import type { Outbound } from './ports/outbound.ts';
import type { Store } from './ports/store.ts';
import type { Claims } from './security/jwt.ts';
import type { Keys } from './security/keys.ts';

/** What an adapter, the server or the mock, supplies. */
export interface Ports {
  store: Store;
  model: Model;
  outbound: Outbound;
  /** Default: the simulated contact. */
  channel?: Channel;
  /** A tool that takes one call in place of the turn's own. The mock scripts tools with it. */
  standInFor?(call: ToolCall): Tool | undefined;
  clock: Clock;
  ids: Ids;
  log: Log;
  keys: Keys;
  /** The claims of a token whose signature holds. `now` is in milliseconds. Default: a check that needs no WebCrypto. */
  openToken?(keys: Keys, token: string, now: number): Claims | undefined | Promise<Claims | undefined>;
  /** Turn limits and retry waits are divided by this. */
  timeScale: number;
}

/** What handlers and jobs work with. */
export interface Services extends Ports {
  jobs: Jobs;
}
