import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getResponse, type RequestHandler } from 'msw';
import { requireCount, requireKeys, requireText } from '../core/arguments.ts';
import { answerPreflight, corsHeaders, isPreflight, requireOrigins } from './cors.ts';
import { readRequest } from './read-request.ts';
import { sendResponse } from './send-response.ts';

/** The options of `listen`. */
export interface ListenOptions {
  /** The default is 0, which takes a free one. */
  port?: number;
  /** The address to listen on. The default is `127.0.0.1`. Give `0.0.0.0` for a phone or a container. */
  host?: string;
  /** The origins whose pages may call. The default is any. */
  origins?: readonly string[];
}

interface AnyConfig {
  apis: Record<string, { url: string }>;
}

interface Servable<Config> {
  readonly baseUrl: string;
  readonly handlers: RequestHandler[];
  readonly config: Config;
}

/** A mock on a real port. */
export interface Listening<Config = unknown> {
  /** Stands for the mock's `baseUrl`. */
  readonly url: string;
  /** The mock's `config`, with URLs that lead here. */
  readonly config: Config;
  /** Puts MSW handlers, such as the mock's overrides, ahead of the mock. */
  use(...handlers: RequestHandler[]): void;
  /** Removes what `use` added. */
  resetHandlers(): void;
  /** Stops listening and breaks open connections. The mock keeps its state. */
  close(): Promise<void>;
}

const ANY_ADDRESS = ['0.0.0.0', '::'];

/** Serves a mock over HTTP, with CORS and streams. Its controls go on working. */
export async function listen<Config extends AnyConfig>(
  mock: Servable<Config>,
  options: ListenOptions = {},
): Promise<Listening<Config>> {
  if (typeof mock?.baseUrl !== 'string') throw new TypeError('listen needs a mock. Give what createMock returned.');
  requireKeys("listen's options argument", options, ['port', 'host', 'origins']);
  const { port = 0, host = '127.0.0.1', origins } = options;
  requireCount('port', port, 65_535);
  requireText('host', host);
  requireOrigins(origins);
  const { origin } = new URL(mock.baseUrl);
  let added: RequestHandler[] = [];

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    if (isPreflight(incoming)) return answerPreflight(incoming, outgoing, origins);
    const connection = new AbortController();
    outgoing.once('close', () => outgoing.writableFinished || connection.abort());
    const request = await readRequest(incoming, origin, connection.signal);
    const response = (await getResponse([...added, ...mock.handlers], request)) ?? notFound(request, mock.config);
    await sendResponse(outgoing, response, corsHeaders(incoming, response, origins));
  }

  const server = createServer((incoming, outgoing) => {
    serve(incoming, outgoing).catch((error) => {
      if (outgoing.destroyed || incoming.errored) return;
      console.error(`[turnwise] The mock could not answer a ${incoming.method} request.`, error);
      outgoing.destroy();
    });
  });
  // A client's idle connection must not be closed under its next request.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const remedy = cause.code === 'EADDRINUSE' ? 'The port is taken. Give another, or 0 for a free one' : 'Check both';
    throw new Error(`The mock cannot listen on ${host}, port ${port} (${cause.code}). ${remedy}.`, { cause });
  });

  const name = ANY_ADDRESS.includes(host) ? '127.0.0.1' : host;
  const here = `http://${name.includes(':') ? `[${name}]` : name}:${(server.address() as AddressInfo).port}`;
  const moved = (url: string) => here + url.slice(origin.length);
  const apis = Object.entries(mock.config.apis).map(([api, entry]) => [api, { ...entry, url: moved(entry.url) }]);
  let closed: Promise<void> | undefined;
  return {
    url: moved(mock.baseUrl),
    config: { ...mock.config, apis: Object.fromEntries(apis) },
    use: (...handlers) => void added.unshift(...handlers),
    resetHandlers() {
      added = [];
    },
    close() {
      closed ??= new Promise((resolve) => server.close(() => resolve()));
      server.closeAllConnections();
      return closed;
    },
  };
}

function notFound({ method, url }: Request, { apis }: AnyConfig): Response {
  const served = Object.entries(apis).map(([api, entry]) => `${api} under ${new URL(entry.url).pathname}`);
  const error = `No operation is at ${method} ${new URL(url).pathname}. This mock serves ${served.join(', ')}.`;
  return Response.json({ error }, { status: 404 });
}
