import type { IncomingMessage, ServerResponse } from 'node:http';

/** Express adds these two. */
type Incoming = IncomingMessage & { originalUrl?: string; body?: unknown };

/**
 * Serves a function from `Request` to `Response` in `node:http`, Express or Connect. The response is read no faster
 * than the browser takes it, and a browser that leaves aborts `request.signal` and cancels the response.
 * An error goes to `next`, or else to the console with a 500.
 */
export function toNodeListener(
  handle: (request: Request) => Response | Promise<Response>,
): (incoming: IncomingMessage, outgoing: ServerResponse, next?: (error: unknown) => void) => Promise<void> {
  return async (incoming, outgoing, next) => {
    const left = new AbortController();
    let request: Request | undefined;
    outgoing.once('close', () => {
      // Naming the request keeps it alive. Once it is collected, its signal no longer follows ours.
      if (request && !outgoing.writableFinished) left.abort();
    });
    try {
      request = toRequest(incoming, left.signal);
      if (outgoing.destroyed) left.abort();
      await write(await handle(request), incoming, outgoing);
    } catch (error) {
      if (left.signal.aborted) return;
      if (outgoing.headersSent) return void outgoing.destroy();
      if (next) return next(error);
      console.error(error);
      outgoing.writeHead(500).end();
    }
  };
}

function toRequest(incoming: Incoming, signal: AbortSignal): Request {
  const { method = 'GET' } = incoming;
  const headers = new Headers();
  for (const [name, values] of Object.entries(incoming.headers)) {
    if (!name.startsWith(':')) for (const value of [values ?? []].flat()) headers.append(name, value);
  }
  const origin = `${'encrypted' in incoming.socket ? 'https' : 'http'}://${incoming.headers.host ?? 'localhost'}`;
  const url =
    (URL.canParse(origin) ? new URL(origin).origin : 'http://localhost') + (incoming.originalUrl ?? incoming.url);
  const body = method === 'GET' || method === 'HEAD' ? undefined : bodyOf(incoming);
  return new Request(url, { method, headers, body, signal, duplex: 'half' } as RequestInit);
}

function bodyOf(incoming: Incoming): unknown {
  if (!incoming.readableEnded) return incoming;
  // A body parser has been there first.
  const { body } = incoming;
  return typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
}

async function write(response: Response, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const reader = response.body?.getReader();
  const cancel = () => void reader?.cancel().catch(() => {});
  if (outgoing.destroyed) return cancel();
  outgoing.once('close', cancel);

  for (const [name, value] of response.headers) {
    if (name === 'set-cookie') outgoing.appendHeader(name, value);
    else outgoing.setHeader(name, value);
  }
  // The rest of a body that was refused would stand in the way of the connection's next request.
  if (!incoming.complete && !response.ok) outgoing.setHeader('connection', 'close');
  outgoing.writeHead(response.status).flushHeaders();
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    if (!outgoing.write(read.value)) await drained(outgoing);
  }
  outgoing.end();
}

function drained(outgoing: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    if (outgoing.destroyed) return resolve();
    const done = () => {
      outgoing.off('drain', done).off('close', done);
      resolve();
    };
    outgoing.on('drain', done).on('close', done);
  });
}
