import { createRuntime, silentLog } from '@turnwise/domain';
import { registry } from './apis/registry.ts';
import { createCors } from './http/cors.ts';
import { createApp, type Mount } from './http/create-app.ts';
import { drainJobs, drainRequests } from './http/drain.ts';
import { expressServer } from './http/express-server.ts';
import { listen } from './http/listen.ts';
import { noTraffic } from './http/traffic.ts';
import { createModel } from './model/create-model.ts';
import { createLog, type ServerLog } from './observability/server-log.ts';
import { createOutbound, type OutboundOptions } from './outbound/create-outbound.ts';
import { type ServerOptions, withDefaults } from './server-options.ts';
import { authorityOf, checkListenerPorts, type Listeners, planListeners } from './setup/listeners.ts';
import { seedFixtures, seedWorld } from './setup/seed.ts';
import { once, recall } from './setup/setup-records.ts';
import { storePorts } from './setup/store-ports.ts';
import { openStore } from './store/open-store.ts';
import { startPruning } from './store/pruning.ts';
import { withWriteCheck } from './store/write-check.ts';

const JOB_POLL_MS = 1000;
const GRACE_SECONDS = 2;
// Longer than clients and proxies keep an idle connection, so that they never send on one that is closing.
const KEEP_ALIVE_MS = 65_000;

/** A config with which `turnwise check` judges this server. It holds credentials. */
export interface ServerConfig {
  formatVersion: 1;
  apis: Record<string, { url: string; disposable: true }>;
  listeners?: Listeners;
}

export interface RunningServer {
  /** The origin, without any API's prefix. */
  url: string;
  /** Where each API is served. */
  urls: Record<string, string>;
  config: ServerConfig;
  /** Lets open requests end, stops background work and closes the store. */
  close(): Promise<void>;
}

/** Starts the reference server, and resolves once it is seeded and listening. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const cleanUps: (() => Promise<void>)[] = [];
  const cleanUpAll = async () => {
    for (const cleanUp of cleanUps.toReversed()) await cleanUp();
  };
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= cleanUpAll());
  try {
    return { ...(await start(withDefaults(options), (cleanUp) => cleanUps.push(cleanUp))), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function start(
  options: ReturnType<typeof withDefaults>,
  onClose: (cleanUp: () => Promise<void>) => void,
): Promise<Omit<RunningServer, 'close'>> {
  const mounts = await mountsFor(options.apis, options.atRoot);
  const cors = createCors(options.corsOrigins);
  const worlds = options.world === undefined ? {} : await readWorlds(options.world);

  const store = withWriteCheck(await openStore(options.db, options.synchronous));
  onClose(() => store.close());
  const base = await storePorts(store, options);

  // Listeners of an earlier run stay allowed, so that its config keeps working.
  let listeners = await recall<Listeners>(base, 'listeners');
  checkListenerPorts(options.listenerPorts ?? {}, options.port, listeners);
  if (options.listeners && !listeners) {
    const planned = await planListeners(options.listenerPorts);
    listeners = await once(base, 'listeners', async () => planned);
  }
  const outbound = createOutbound(withListeners({ allowPublic: !options.listeners, ...options.outbound }, listeners));
  onClose(() => outbound.close());

  const { channel, timeScale, maxStreams, drainSeconds } = options;
  const log = logFor(options);
  const ports = { ...base, outbound, channel, model: createModel(base), log, timeScale };
  const queues = mounts.flatMap(({ api }) => api.queues ?? []);
  const runtime = createRuntime(ports, queues, options.db === 'memory' ? undefined : JOB_POLL_MS);
  const { services } = runtime;
  onClose(runtime.stop);

  // A shortened turn limit leaves the suite's first turn no time to load these.
  if (options.listeners && timeScale > 1) {
    await Promise.all([import('./model/openai-compatible.ts'), import('./outbound/guarded-agent.ts')]);
  }

  const configured = options.listeners ? listeners : undefined;
  const entries = new Map<string, object>();
  for (const { api } of mounts) {
    const world = await seedWorld(services, api, worlds[api.name]);
    if (options.fixtures) entries.set(api.name, await seedFixtures(services, api, world, configured));
  }

  const traffic = noTraffic();
  const app = createApp(mounts, services, { cors, log, traffic, maxStreams, isWritable: store.isWritable });
  const server = expressServer(app, { keepAliveTimeout: KEEP_ALIVE_MS });
  onClose(async () => {
    const endsAt = performance.now() + (drainSeconds ?? 0) * 1000;
    // Jobs go on meanwhile, since an open request may be waiting for one.
    const cut = await drainRequests(server, traffic, (drainSeconds ?? GRACE_SECONDS) * 1000);
    if (cut > 0) log.warn({ requests: cut }, 'The time to drain ran out, so open requests were cut.');
    await drainJobs(runtime, endsAt - performance.now());
  });
  const url = await listen(server, options.host, options.port);
  runtime.wake();
  const served = mounts.map(({ api }) => api);
  onClose(startPruning(served, services, options.retentionDays));

  const urls = Object.fromEntries(mounts.map(({ api, prefix }) => [api.name, url + prefix]));
  const apis = [...entries].map(([name, entry]) => [name, { url: urls[name], disposable: true, ...entry }]);
  const config: ServerConfig = { formatVersion: 1, apis: Object.fromEntries(apis) };
  return { url, urls, config: configured ? { ...config, listeners: configured } : config };
}

function mountsFor(names: string[], atRoot = false): Promise<Mount[]> {
  const served = Object.entries(registry).filter(([name]) => names.includes(name));
  return Promise.all(served.map(async ([name, load]) => ({ api: await load(), prefix: atRoot ? '' : `/${name}` })));
}

async function readWorlds(path: string): Promise<Record<string, unknown>> {
  const { readWorldFile } = await import('./setup/world-file.ts');
  return readWorldFile(path);
}

function withListeners(options: OutboundOptions, listeners: Listeners | undefined): OutboundOptions {
  if (!listeners) return options;
  const { allow = [], trust = [] } = options;
  const { webhook, tool } = listeners;
  return { ...options, allow: [...allow, authorityOf(webhook), authorityOf(tool)], trust: [...trust, tool.cert] };
}

function logFor({ log = true, logLevel }: ReturnType<typeof withDefaults>): ServerLog {
  if (typeof log === 'object') return log;
  return log ? createLog(logLevel) : silentLog;
}
