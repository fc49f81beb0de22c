import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

type Respond = (response: ServerResponse, request: Received) => unknown;
type Address = { port?: number; cert?: string; key?: string };

/** A server on loopback that records its requests, and closes when the test ends. */
export async function localServer(respond: Respond, { port = 0, cert, key }: Address = {}) {
  const requests: Received[] = [];
  const server = cert ? createTlsServer({ cert, key }) : createServer();
  server.on('request', async (request, response) => {
    const received = { method: request.method, url: request.url, headers: request.headers, body: await text(request) };
    requests.push(received);
    // The next test may bind the same port, and must not meet a connection to this server.
    response.setHeader('connection', 'close');
    respond(response, received);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  });
  const bound: number = (server.address() as any).port;
  return { requests, port: bound, url: `${cert ? 'https' : 'http'}://127.0.0.1:${bound}` };
}
