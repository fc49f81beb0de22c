import { sometimes } from './link.ts';
import { bytesOf, isStream, whole } from './responses.ts';
import type { RawResponse, Site, Surrounding } from './surrounding.ts';

/** Changes the answers that are streams. */
function streams(
  change: (response: RawResponse, site: Site) => Promise<RawResponse> | RawResponse,
): Surrounding['hop'] {
  return (site) => async (_, next) => {
    const response = await next();
    if (!isStream(response)) return response;
    site.acted();
    return change(response, site);
  };
}

/** Each event's text, with the blank line that ends it. */
async function* eventsOf({ body }: RawResponse): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of body) {
    const parts = (rest + decoder.decode(chunk, { stream: true })).split('\n\n');
    rest = parts.pop() ?? '';
    for (const part of parts) yield `${part}\n\n`;
  }
  if (rest) yield rest;
}

async function* withComments(response: RawResponse, { random }: Site): AsyncGenerator<Buffer> {
  for await (const event of eventsOf(response)) {
    const bytes = Buffer.from(`: keep-alive\n\n${event}`);
    // Three pieces, cut anywhere: inside a field's name, a line ending or a character.
    const [first, second] = [random(), random()].map((at) => Math.floor(at * bytes.length)).sort((a, b) => a - b);
    yield* [bytes.subarray(0, first), bytes.subarray(first, second), bytes.subarray(second)];
  }
}

async function* withCrlf(response: RawResponse): AsyncGenerator<Buffer> {
  for await (const event of eventsOf(response)) yield Buffer.from(event.replaceAll('\n', '\r\n'));
}

const addedHeaders = {
  server: 'cloudflare',
  via: '1.1 varnish, 1.1 edge',
  'x-cache': 'MISS',
  'cf-cache-status': 'DYNAMIC',
  'set-cookie': 'balancer=node-2; Path=/; HttpOnly',
  'strict-transport-security': 'max-age=31536000',
};

export const rewrites: Surrounding[] = [
  {
    id: 'stream-rechunked',
    does: 'Streams get a comment line before each event, and are cut into chunks at any byte.',
    lossless: true,
    hop: streams((response, site) => ({ ...response, body: withComments(response, site) })),
  },
  {
    id: 'stream-crlf',
    does: "Streams' lines end in CRLF.",
    lossless: true,
    hop: streams((response) => ({ ...response, body: withCrlf(response) })),
  },
  {
    id: 'stream-buffered',
    does: 'A stream is held back until it has ended, so nothing can be done while it runs.',
    lossless: false,
    hop: streams(async (response) => whole(response.status, response.headers, await bytesOf(response))),
  },
  {
    id: 'clock-skew',
    does: "The proxy's clock is ten minutes fast, and it writes the Date of every answer.",
    lossless: true,
    hop: sometimes(1, () => async (_, next) => {
      const response = await next();
      return { ...response, headers: { ...response.headers, date: new Date(Date.now() + 600_000).toUTCString() } };
    }),
  },
  {
    id: 'headers-added',
    does: "A CDN adds its headers and a cookie to every answer, and writes all headers' names in capitals.",
    lossless: true,
    hop: sometimes(1, () => async (request, next) => {
      const forwarded = { 'x-forwarded-for': '203.0.113.7', 'x-forwarded-proto': 'https' };
      const response = await next({ ...request, headers: { ...request.headers, ...forwarded } });
      const headers = Object.entries({ ...response.headers, ...addedHeaders });
      return { ...response, headers: Object.fromEntries(headers.map(([name, value]) => [name.toUpperCase(), value])) };
    }),
  },
];
