import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { type Bounds, type Received, receive } from '../../src/http/receive.ts';
import { socketTransport, type Transport } from '../../src/http/transport.ts';

/** Listens on loopback for one test, and gives `host:port`. */
export async function listen(handler: RequestListener | Server): Promise<string> {
  const server = typeof handler === 'function' ? createServer(handler) : handler;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Sends one GET, and closes the transport. */
export async function get(
  url: string,
  transport: Transport = socketTransport({}, {}),
  bounds: Partial<Bounds> = {},
): Promise<Received> {
  const usual = { timeoutMs: 30_000, bytes: 1e6, signal: new AbortController().signal };
  const received = await receive(transport, { method: 'GET', url, headers: {} }, { ...usual, ...bounds });
  await transport.close();
  return received;
}
