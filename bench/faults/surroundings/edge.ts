import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Pool } from 'undici';
import { endToEnd, type RunningProxy } from '../proxy.ts';
import type { Hop, RawRequest, RawResponse, Site } from './surrounding.ts';

export interface EdgeOptions extends Pick<Site, 'target' | 'acted'> {
  upstream: string;
  seed: number;
  hop(site: Site): Hop;
}

/** Serves `upstream` on loopback through a hop. Unlike the proxy of the faults, it deals in bytes and sockets. */
export async function startEdge({ upstream, seed, hop, target, acted }: EdgeOptions): Promise<RunningProxy> {
  const pool = new Pool(upstream);
  const server = createServer({ keepAliveTimeout: 600_000 });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  let comingBack: NodeJS.Timeout | undefined;
  function goDown(ms: number): void {
    server.close().closeAllConnections();
    comingBack = setTimeout(() => server.listen(port, '127.0.0.1'), ms);
  }
  // While the port was free, an outgoing connection may have been given it.
  server.on('error', () => goDown(100));

  async function forward({ method, url, headers, body }: RawRequest, signal: AbortSignal): Promise<RawResponse> {
    const sent = { method, path: url, headers: endToEnd(headers), body: body.length > 0 ? body : undefined, signal };
    const response = await pool.request(sent);
    return { status: response.statusCode, headers: endToEnd(response.headers), body: response.body };
  }

  const pass = hop({ url: `http://127.0.0.1:${port}`, target, acted, goDown, random: seededRandom(seed) });
  server.on('request', async (message: IncomingMessage, response: ServerResponse) => {
    const gone = new AbortController();
    response.once('close', () => response.writableEnded || gone.abort());
    try {
      const request = await read(message);
      await write(response, await pass(request, (changed = request) => forward(changed, gone.signal)));
    } catch {
      if (response.headersSent) message.socket.destroy();
      else if (!message.socket.destroyed) message.socket.resetAndDestroy();
    }
  });

  return {
    port,
    async close() {
      clearTimeout(comingBack);
      server.close().closeAllConnections();
      await pool.destroy();
    },
  };
}

async function read(message: IncomingMessage): Promise<RawRequest> {
  const headers = Object.fromEntries(Object.entries(message.headers).map(([name, value]) => [name, String(value)]));
  return { method: message.method ?? 'GET', url: message.url ?? '/', headers, body: await buffer(message) };
}

async function write(response: ServerResponse, { status, headers, body, hangUp }: RawResponse): Promise<void> {
  const { socket } = response;
  response.writeHead(status, headers).flushHeaders();
  for await (const chunk of body) {
    if (response.destroyed) return;
    await new Promise((resolve) => response.write(chunk, resolve));
  }
  response.end(() => hangUp && socket?.destroySoon());
}

function seededRandom(seed: number): () => number {
  let drawn = 0;
  return () => createHash('sha256').update(`${seed}/${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}
