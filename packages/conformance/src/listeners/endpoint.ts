import { once, setMaxListeners } from 'node:events';
import type { Server, ServerResponse } from 'node:http';
import { Server as HttpsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { UserError } from '@turnwise/files';
import type { ListenersConfig } from '../config/schema.ts';
import { type ReceivedRequest, receive } from './received-request.ts';

export type ListenerName = keyof ListenersConfig;

/** A bound port, on which a listener answers. */
export interface Endpoint {
  /** Where the target reaches it, with no trailing slash. */
  url: string;
  closed: AbortSignal;
  serve(handle: (request: ReceivedRequest, response: ServerResponse) => Promise<void>): void;
  close(): Promise<void>;
}

export async function bind(name: ListenerName, server: Server, config: ListenersConfig['webhook']): Promise<Endpoint> {
  const { host = '127.0.0.1', port = 0, publicUrl } = config ?? {};
  if (publicUrl !== undefined && !(/^https?:\/\/[^?#]+$/i.test(publicUrl) && URL.canParse(publicUrl))) {
    throw new UserError(`listeners.${name}.publicUrl must be an http or https URL with no query.`);
  }
  const sockets = new Set<Socket>();
  server.maxConnections = 256;
  server.requestTimeout = 30_000;
  // Node's default of 5 s closes connections just as a pooling client reuses them, which would look like a lost call.
  server.keepAliveTimeout = 600_000;
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const remedy =
      code === 'EADDRINUSE'
        ? `the port is in use. Stop the other run, or change listeners.${name}.port.`
        : `${code}. Check listeners.${name}.host and listeners.${name}.port.`;
    throw new UserError(`The ${name} listener cannot bind ${host}:${port}: ${remedy}`, { cause });
  }

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  return {
    url: publicUrl?.replace(/\/+$/, '') ?? localUrl(server, host),
    closed: closing.signal,
    serve(handle) {
      server.on('request', (message, response) => {
        receive(message)
          .then((request) => (request ? handle(request, response) : sendJson(response, 413, { error: 'Too large.' })))
          .catch(() => response.destroy());
      });
    },
    async close() {
      closing.abort();
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function localUrl(server: Server, host: string): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const scheme = server instanceof HttpsServer ? 'https' : 'http';
  const { port } = server.address() as AddressInfo;
  return `${scheme}://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}
