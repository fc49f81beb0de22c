import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { createParser } from 'eventsource-parser';
import { Agent, request as send } from 'undici';
import type { Layer, Reply, Request } from './fault.ts';
import type { Route } from './routes.ts';

export interface ProxyOptions {
  server: Server;
  port?: number;
  upstream: string;
  /** The certificate of an HTTPS upstream. */
  ca?: string;
  layer: Layer;
  routes?: Route[];
}

export interface RunningProxy {
  port: number;
  close(): Promise<void>;
}

const hopByHop = ['host', 'connection', 'keep-alive', 'content-length', 'transfer-encoding', 'accept-encoding'];

/** Serves `upstream` on loopback, through a layer. */
export async function startProxy({
  server,
  port = 0,
  upstream,
  ca,
  layer,
  routes = [],
}: ProxyOptions): Promise<RunningProxy> {
  const dispatcher = new Agent({ connect: { ca } });

  server.keepAliveTimeout = 600_000;
  server.on('request', async (message: IncomingMessage, response: ServerResponse) => {
    const gone = new AbortController();
    response.once('close', () => response.writableEnded || gone.abort());
    try {
      const request = await read(message, routes);
      const way = { upstream, routes, dispatcher, signal: gone.signal };
      await write(response, await layer(request, (changed = request) => forward(changed, way)));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      server.close().closeAllConnections();
      await dispatcher.destroy();
    },
  };
}

interface Way {
  upstream: string;
  routes: Route[];
  dispatcher: Agent;
  signal?: AbortSignal;
}

/** Sends a request to a server, and reads the answer. */
export async function forward(request: Request, { upstream, routes, dispatcher, signal }: Way): Promise<Reply> {
  const route = routes.find(({ operation }) => operation === request.operation);
  const path =
    route?.template.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(request.params[name] ?? '')) ?? request.path;
  const query = String(new URLSearchParams(request.query));
  const body = request.body === undefined ? request.text || undefined : JSON.stringify(request.body);
  const options = { method: route?.method ?? request.method, headers: request.headers, body, dispatcher, signal };
  const response = await send(upstream + path + (query && `?${query}`), options);
  const reply = { status: response.statusCode, headers: endToEnd(response.headers) };
  if (reply.headers['content-type']?.startsWith('text/event-stream'))
    return { ...reply, events: eventsOf(response.body) };
  const text = await response.body.text();
  const json = parse(text);
  return json === undefined ? { ...reply, text } : { ...reply, body: json };
}

async function read(message: IncomingMessage, routes: Route[]): Promise<Request> {
  const [path = '', search] = (message.url ?? '').split(/\?(.*)/s);
  const method = message.method ?? 'GET';
  const route = routes.find((candidate) => candidate.method === method && candidate.pattern.test(path));
  const params = Object.entries(route?.pattern.exec(path)?.groups ?? {}).map(([name, value]) => [
    name,
    decodeURIComponent(value),
  ]);
  const text = await readText(message);
  const query = Object.fromEntries(new URLSearchParams(search));
  return {
    operation: route?.operation ?? '',
    method,
    path,
    params: Object.fromEntries(params),
    query,
    headers: endToEnd(message.headers),
    body: parse(text),
    text,
  };
}

async function write(response: ServerResponse, { status, headers, body, text, events }: Reply): Promise<void> {
  const type = events ? 'text/event-stream' : body === undefined ? undefined : 'application/json';
  response.writeHead(status, { ...(type && { 'content-type': type }), ...headers });
  if (events) response.flushHeaders();
  for await (const data of events ?? []) {
    if (response.destroyed) return;
    await new Promise((resolve) => response.write(`data: ${data}\n\n`, resolve));
  }
  response.end(body === undefined ? text : JSON.stringify(body));
}

async function* eventsOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const ready: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => ready.push(data) });
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    parser.feed(decoder.decode(chunk, { stream: true }));
    yield* ready.splice(0);
  }
}

export function endToEnd(headers: IncomingMessage['headers']): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) => (hopByHop.includes(name) ? [] : [[name, String(value)]])),
  );
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
