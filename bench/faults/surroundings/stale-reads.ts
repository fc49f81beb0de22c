import { bytesOf, whole } from './responses.ts';
import type { RawResponse, Surrounding } from './surrounding.ts';

const CACHE_MS = 1000;

/** Headers that differ between requests and mean nothing to the API. All others are part of the cache's key. */
const unkeyed = /^(x-request-id|traceparent|tracestate|cache-control|pragma)$/;

const replica = (lagMs: number): Surrounding => ({
  id: `read-lag-${lagMs}`,
  does: `Reads go to a replica that is ${lagMs} ms behind: lists are stale, and a new thing is not found.`,
  lossless: false,
  lags: true,
  replicaLagMs: lagMs,
});

export const staleReads: Surrounding[] = [
  replica(300),
  replica(2500),
  {
    id: 'get-cache',
    does: `A cache keeps each caller's 200 to a GET for ${CACHE_MS} ms, whatever the request says, and marks its hits.`,
    lossless: false,
    hop(site) {
      const cache = new Map<string, { at: number; response: RawResponse }>();
      const marked = (response: RawResponse, headers: Record<string, string>): RawResponse => ({
        ...response,
        headers: { ...response.headers, ...headers },
      });
      return async ({ method, url, headers }, next) => {
        if (method !== 'GET') return next();
        const key = JSON.stringify([url, Object.entries(headers).filter(([name]) => !unkeyed.test(name))]);
        const kept = cache.get(key);
        if (kept && Date.now() - kept.at < CACHE_MS) {
          site.acted();
          return marked(kept.response, { 'x-cache': 'HIT', age: '0' });
        }
        const fresh = await next();
        const response = whole(fresh.status, fresh.headers, await bytesOf(fresh));
        if (response.status === 200) cache.set(key, { at: Date.now(), response });
        return marked(response, { 'x-cache': 'MISS' });
      };
    },
  },
];
