import type { IncomingMessage } from 'node:http';

// Above every operation's own limit, so a body that is cut here is still refused as too large.
const MOST_BYTES = 33 * 1024 * 1024;

/** The request as if it had been sent to `origin`. Like a reverse proxy, this says where it really went. */
export async function readRequest(incoming: IncomingMessage, origin: string, signal: AbortSignal): Promise<Request> {
  const { method = 'GET', url = '/' } = incoming;
  const headers = new Headers({ 'x-forwarded-proto': 'http', 'x-forwarded-host': incoming.headers.host ?? '' });
  for (const [name, value] of Object.entries(incoming.headers)) headers.set(name, String(value));

  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    if (size < MOST_BYTES) chunks.push(chunk);
    size += chunk.length;
  }
  const body = size === 0 || method === 'GET' || method === 'HEAD' ? null : Buffer.concat(chunks);
  return new Request(origin + (url.startsWith('/') ? url : `/${url}`), { method, headers, body, signal });
}
