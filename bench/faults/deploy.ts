import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ApiName, Config } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import type { Layers, Loose, Mutation, Setting } from './fault.ts';
import { chain, forgiving } from './layers.ts';
import { type RunningProxy, startProxy } from './proxy.ts';
import { routesOf } from './routes.ts';
import { startEdge } from './surroundings/edge.ts';
import type { Surrounding } from './surroundings/surrounding.ts';

export interface Deployment {
  /** The config that the server writes, but for the addresses. */
  config: Config;
  /** The server itself, with no layer in front. */
  directUrl: string;
  /** How many requests the surrounding has acted on. */
  acted(): number;
  close(): Promise<void>;
}

export interface Around {
  surrounding?: Surrounding;
  /** Fixes the surrounding's random choices. */
  seed?: number;
}

/** Starts a reference server for one API, behind the mutations' layers and then the surrounding. */
export async function deploy(api: ApiName, mutations: Mutation[], around: Around = {}): Promise<Deployment> {
  const { surrounding, seed = 1 } = around;
  const lagMs = surrounding?.replicaLagMs;
  const folder = lagMs === undefined ? undefined : mkdtempSync(join(tmpdir(), 'turnwise-replica-'));
  const options = {
    db: folder ? join(folder, 'primary.db') : 'memory',
    secret: randomBytes(32).toString('hex'),
    apis: [api],
    atRoot: true,
    timeScale: 60,
    listeners: true,
    // The listeners have numeric addresses, so a name in a generated URL need not even be looked up.
    outbound: { resolve: async () => [] },
    log: false,
  };
  const server = await startServer(options);
  const config: Loose = structuredClone(server.config);
  const over = new AbortController();
  const setting: Setting = {
    target: config.apis[api],
    signal: over.signal,
    derive: ({ headers, params }, operation, parts) => ({
      operation,
      method: '',
      path: '',
      query: {},
      body: undefined,
      text: '',
      ...parts,
      params: { ...params, ...parts?.params },
      headers: {
        ...headers,
        ...(parts?.body !== undefined && { 'content-type': 'application/json' }),
        ...parts?.headers,
      },
    }),
  };
  const all = mutations.map((mutation) => mutation.layers(setting));
  const layer = (side: keyof Layers) => chain(...all.map((layers) => forgiving(layers[side])));

  let actedOn = 0;
  const acted = (): void => void actedOn++;
  const routes = routesOf(api);
  // Only a replica needs SQLite, so its module is loaded here.
  const replica =
    lagMs === undefined
      ? undefined
      : await (await import('./surroundings/replica.ts')).startReplica({ primary: options, routes, lagMs, acted });

  const front = await startProxy({
    server: createServer(),
    upstream: config.apis[api].url,
    layer: chain(layer('api'), replica?.layer),
    routes,
  });
  config.apis[api].url = `http://127.0.0.1:${front.port}`;
  const proxies: RunningProxy[] = [front];

  if (surrounding?.hop) {
    const { target } = setting;
    const edge = await startEdge({ upstream: target.url, hop: surrounding.hop, seed, target, acted });
    target.url = `http://127.0.0.1:${edge.port}`;
    proxies.push(edge);
  }

  // The server calls the listeners at fixed addresses. A layer takes that place, like a tunnel, and the listener moves.
  for (const side of (['model', 'tool', 'webhook'] as const).filter((name) => all.some((layers) => layers[name]))) {
    const listener = config.listeners[side];
    const { port, cert, key } = listener;
    const origin = `${cert ? 'https' : 'http'}://127.0.0.1`;
    Object.assign(listener, { port: await freePort(), publicUrl: `${origin}:${port}` });
    const socket = cert ? createTlsServer({ cert, key }) : createServer();
    proxies.push(
      await startProxy({ server: socket, port, upstream: `${origin}:${listener.port}`, ca: cert, layer: layer(side) }),
    );
  }

  return {
    config,
    directUrl: server.url,
    acted: () => actedOn,
    async close() {
      over.abort();
      await Promise.all(proxies.map((proxy) => proxy.close()));
      await replica?.close();
      await server.close();
      if (folder) rmSync(folder, { recursive: true });
    },
  };
}

/** Below the ephemeral range, so that no outgoing connection takes it before the listener does. */
async function freePort(): Promise<number> {
  const port = randomInt(12_000, 20_000);
  const probe = createServer();
  try {
    await once(probe.listen(port, '127.0.0.1'), 'listening');
    await once(probe.close(), 'close');
    return port;
  } catch {
    return freePort();
  }
}
