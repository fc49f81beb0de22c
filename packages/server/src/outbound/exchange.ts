import {
  isFramingHeader,
  isHeaderName,
  isHeaderValue,
  OutboundError,
  type OutboundRequest,
  type OutboundResponse,
} from '@turnwise/domain';
import type { Dispatcher } from 'undici';

const MAX_REDIRECTS = 3;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** Sends a request and follows its redirects, each through the same guarded dispatcher. */
export async function exchange(
  dispatcher: Dispatcher,
  request: OutboundRequest,
  maxBytes: number,
): Promise<OutboundResponse> {
  let { method, body } = request;
  let url = parseUrl(request.url);
  let headers = checkedHeaders(request.headers ?? {});

  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const target = { origin: url.origin, path: url.pathname + url.search };
    const response = await dispatcher.request({ ...target, method, headers, body, signal: request.signal });
    const { statusCode: status } = response;
    const text = await readText(response.body, maxBytes);
    const { location } = response.headers;
    if (!REDIRECTS.has(status) || typeof location !== 'string') return { status, body: text };

    const next = parseUrl(location, url);
    if (url.protocol === 'https:' && next.protocol !== 'https:') {
      throw new OutboundError('blocked', 'The endpoint redirected from HTTPS to HTTP.');
    }
    // Any of the caller's headers may be a credential, meant for the first origin alone.
    if (next.origin !== url.origin) headers = new Map([...headers].filter(([name]) => name === 'content-type'));
    if (status === 303 || (status < 303 && method === 'POST')) [method, body] = ['GET', undefined];
    url = next;
  }
  throw new OutboundError('invalid', `The endpoint redirected more than ${MAX_REDIRECTS} times.`);
}

function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new OutboundError('invalid', 'The URL is not a valid http or https URL.');
}

function checkedHeaders(given: Record<string, string>): Map<string, string> {
  const headers = new Map([['user-agent', 'turnwise']]);
  for (const [name, value] of Object.entries(given)) {
    if (!isHeaderName(name) || !isHeaderValue(value)) {
      throw new OutboundError('invalid', 'A header has a character that HTTP does not allow.');
    }
    // Header text is written byte by byte, so anything beyond ASCII goes as UTF-8.
    if (!isFramingHeader(name)) headers.set(name.toLowerCase(), Buffer.from(value).toString('latin1'));
  }
  return headers;
}

async function readText(body: AsyncIterable<Buffer>, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw new OutboundError('too-large', `The response is larger than ${maxBytes} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
