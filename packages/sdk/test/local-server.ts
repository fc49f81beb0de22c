import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Received {
  method: string;
  url: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  body: any;
  /** Settles when the response has ended or its connection has closed. */
  closed: Promise<unknown>;
}

export type Handler = (response: ServerResponse, request: Received) => unknown;

export const token = 'sk_0123456789abcdef';

/** A real server for one test. Each request gets the next handler, and the last one answers all that follow. */
export async function serve(...handlers: Handler[]) {
  const requests: Received[] = [];
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming);
    const request = {
      method: incoming.method!,
      url: incoming.url!,
      query: Object.fromEntries(new URLSearchParams(incoming.url!.split('?')[1])),
      headers: incoming.headers,
      body: body ? JSON.parse(body) : undefined,
      closed: once(response, 'close'),
    };
    await handlers[Math.min(requests.push(request), handlers.length) - 1]!(response, request);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.closeAllConnections();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(close);
  return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, close };
}

export function answer(status: number, body: string, headers: Record<string, string> = {}): Handler {
  return (response) => response.writeHead(status, headers).end(body);
}

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): Handler {
  return answer(status, JSON.stringify(body), { 'content-type': 'application/json', ...headers });
}

export const drop: Handler = (response) => response.destroy();
export const silence: Handler = () => {};

/** The error that a promise rejects with. */
export function failure(promise: Promise<unknown>): Promise<any> {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}
