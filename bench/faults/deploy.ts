import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { ApiName, Config } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import type { Layers, Loose, Mutation, Setting } from './fault.ts';
import { chain, forgiving } from './layers.ts';
import { type RunningProxy, startProxy } from './proxy.ts';
import { routesOf } from './routes.ts';

export interface Deployment {
  /** The config that the server writes, but for the addresses. */
  config: Config;
  /** The server itself, with no layer in front. */
  directUrl: string;
  close(): Promise<void>;
}

/** Starts a reference server for one API, behind the mutations' layers. */
export async function deploy(api: ApiName, mutations: Mutation[]): Promise<Deployment> {
  const server = await startServer({
    apis: [api],
    atRoot: true,
    timeScale: 60,
    listeners: true,
    // The listeners have numeric addresses, so a name in a generated URL need not even be looked up.
    outbound: { resolve: async () => [] },
    log: false,
  });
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

  const front = await startProxy({
    server: createServer(),
    upstream: config.apis[api].url,
    layer: layer('api'),
    routes: routesOf(api),
  });
  config.apis[api].url = `http://127.0.0.1:${front.port}`;
  const proxies: RunningProxy[] = [front];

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
    async close() {
      over.abort();
      await Promise.all(proxies.map((proxy) => proxy.close()));
      await server.close();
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
