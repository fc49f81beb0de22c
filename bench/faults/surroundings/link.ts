import { setTimeout as delay } from 'node:timers/promises';
import { bytesOf, isStream } from './responses.ts';
import type { Hop, RawResponse, Site, Surrounding } from './surrounding.ts';

/** Hands a share of the requests to `hop`, and passes the others on. */
export function sometimes(share: number, hop: (site: Site) => Hop): (site: Site) => Hop {
  return (site) => {
    const chosen = hop(site);
    return (request, next) => {
      if (site.random() >= share) return next();
      site.acted();
      return chosen(request, next);
    };
  };
}

async function* firstHalf(bytes: Buffer): AsyncGenerator<Buffer> {
  yield bytes.subarray(0, bytes.length >> 1);
  throw new Error('The link broke.');
}

async function cutShort(response: RawResponse): Promise<RawResponse> {
  const bytes = await bytesOf(response);
  if (bytes.length === 0) return { ...response, body: [] };
  const length = isStream(response) ? undefined : { 'content-length': String(bytes.length) };
  return { ...response, headers: { ...response.headers, ...length }, body: firstHalf(bytes) };
}

export const link: Surrounding[] = [
  {
    id: 'reset-before',
    does: '2 of 100 connections are reset before the request reaches the server.',
    lossless: false,
    hop: sometimes(0.02, () => () => Promise.reject(new Error('The link broke.'))),
  },
  {
    id: 'reset-after',
    does: '2 of 100 connections are reset after the server has acted, so the answer is lost.',
    lossless: false,
    hop: sometimes(0.02, () => async (_, next) => {
      await bytesOf(await next());
      throw new Error('The link broke.');
    }),
  },
  {
    id: 'cut-short',
    does: '2 of 100 answers break off in the middle of the body.',
    lossless: false,
    hop: sometimes(0.02, () => async (_, next) => cutShort(await next())),
  },
  {
    id: 'latency',
    does: 'Each way takes 5 to 25 ms, so requests overtake each other.',
    lossless: true,
    hop: sometimes(1, ({ random }) => async (_, next) => {
      await delay(5 + random() * 20);
      const response = await next();
      await delay(5 + random() * 20);
      return response;
    }),
  },
  {
    id: 'latency-spikes',
    does: '1 of 100 requests is held up for a second on its way in.',
    lossless: true,
    hop: sometimes(0.01, () => async (_, next) => {
      await delay(1000);
      return next();
    }),
  },
  {
    id: 'no-keep-alive',
    does: 'Every answer says "Connection: close".',
    lossless: true,
    hop: sometimes(1, () => async (_, next) => {
      const response = await next();
      return { ...response, headers: { ...response.headers, connection: 'close' } };
    }),
  },
  {
    id: 'keep-alive-closed',
    does: 'After 1 of 10 answers the connection is closed unannounced, and the next request may already be on it.',
    lossless: false,
    hop: sometimes(0.1, () => async (_, next) => ({ ...(await next()), hangUp: true })),
  },
];
