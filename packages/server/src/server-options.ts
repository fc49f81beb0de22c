import type { Channel } from '@turnwise/domain';
import { suggest, UserError } from '@turnwise/files';
import { registry } from './apis/registry.ts';
import { LOG_LEVELS, type LogLevel } from './observability/log-levels.ts';
import type { ServerLog } from './observability/server-log.ts';
import type { OutboundOptions } from './outbound/create-outbound.ts';
import type { ListenerPorts } from './setup/listeners.ts';
import { SYNCHRONOUS_MODES, type Synchronous } from './store/synchronous.ts';

const DEFAULT_MAX_STREAMS = 5000;
const DEFAULT_RETENTION_DAYS = 7;

export interface ServerOptions {
  /** The APIs to serve, each under `/<name>`. Default: all. */
  apis?: readonly string[];
  /** Serves the one API of `apis` at the root. */
  atRoot?: boolean;
  /** Default: 127.0.0.1. */
  host?: string;
  /** Default: 0, a free one. */
  port?: number;
  /** `memory`, which is the default, the path of a SQLite file, or a `postgres://` URL. */
  db?: string;
  /** `full`, the default, waits for the disk on every write. With `normal`, a power cut can lose the last writes. */
  synchronous?: Synchronous;
  /** How many days a finished Velents call is kept. `Infinity` keeps them all. Default: 7. */
  retentionDays?: number;
  /** The path of a world file for an empty store. Default: the demo world. */
  world?: string;
  /** Turn limits and retry waits are divided by this. Default: 1. */
  timeScale?: number;
  /** False adds nothing for the conformance suite, and leaves `config.apis` empty. */
  fixtures?: boolean;
  /** True fixes the addresses of the suite's listeners, allows them, and seeds agents that use them. */
  listeners?: boolean;
  /** With `listeners`: the ports of some or all of them. Default: free ones. */
  listenerPorts?: ListenerPorts;
  /** Where tools and webhooks may go. Public addresses are allowed by default, unless `listeners` is set. */
  outbound?: OutboundOptions;
  /** What Velents agents call contacts on. Default: a simulated contact, which dials nobody. */
  channel?: Channel;
  /** The secret for signing and encryption. Default: the one in `keysFile`. */
  secret?: string;
  /** Default: beside the database, made if it is missing. */
  keysFile?: string;
  /** False logs nothing. Default: JSON lines on standard error. */
  log?: boolean | ServerLog;
  /** What goes to standard error. `info` adds a line for each request. Default: `warn`. */
  logLevel?: LogLevel;
  /** Origins whose pages may call the server, beside those on this machine. `*` is all, and `none` leaves those out. */
  corsOrigins?: readonly string[];
  /** How many event streams may be open at once. Default: 5,000. */
  maxStreams?: number;
  /** How long `close` lets requests and background jobs finish. Default: 2 for requests, and no time for jobs. */
  drainSeconds?: number;
}

/** Fills in the defaults, and refuses what cannot work. */
export function withDefaults(options: ServerOptions) {
  const known = Object.keys(registry);
  const { host = '127.0.0.1', port = 0, db = 'memory', timeScale = 1, fixtures = true } = options;
  const apis = options.apis?.length ? [...new Set(options.apis)] : known;
  for (const name of apis) {
    if (!known.includes(name)) throw new UserError(`There is no API "${name}". ${suggest(name, known)}`);
  }
  if (options.atRoot && apis.length > 1) throw new UserError('Only one API can be served at the root. Name one.');
  if (host.trim() === '') throw new UserError('The host is empty. Give an address, such as 127.0.0.1.');
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw new UserError('The port must be a whole number from 0 to 65535. 0 picks a free one.');
  }
  if (!Number.isFinite(timeScale) || timeScale < 1) {
    throw new UserError('The time scale must be a number from 1 up. 60 makes a minute last a second.');
  }
  const { logLevel = 'warn', corsOrigins = [], maxStreams = DEFAULT_MAX_STREAMS, drainSeconds = 0 } = options;
  if (!LOG_LEVELS.includes(logLevel)) {
    throw new UserError(`There is no log level "${logLevel}". ${suggest(logLevel, LOG_LEVELS)}`);
  }
  if (!Number.isInteger(maxStreams) || maxStreams < 1) {
    throw new UserError('The limit on open streams must be a whole number from 1 up.');
  }
  if (!(drainSeconds >= 0)) throw new UserError('The time to drain must be a number of seconds, from 0 up.');
  const { synchronous = 'full', retentionDays = DEFAULT_RETENTION_DAYS } = options;
  if (!SYNCHRONOUS_MODES.includes(synchronous)) {
    throw new UserError(`There is no synchronous mode "${synchronous}". ${suggest(synchronous, SYNCHRONOUS_MODES)}`);
  }
  if (typeof retentionDays !== 'number' || !(retentionDays >= 0)) {
    throw new UserError('The time to keep finished calls must be a number of days, from 0 up.');
  }
  return {
    ...options,
    synchronous,
    retentionDays,
    apis,
    host,
    port,
    db,
    timeScale,
    fixtures,
    logLevel,
    corsOrigins,
    maxStreams,
  };
}
