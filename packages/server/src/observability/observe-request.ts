import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Traffic } from '../http/traffic.ts';
import type { Metrics } from './metrics.ts';
import type { ServerLog } from './server-log.ts';

export const REQUEST_ID = 'x-request-id';
const USABLE_ID = /^[\w.:-]{1,64}$/;
const CALLER_LEFT = 499;
const MAX_PATH_LENGTH = 200;

/** What routing leaves in `response.locals`. */
export interface Routed {
  api?: string;
  operation?: string;
  /** A probe or a page of our own, which would drown the APIs' requests. */
  unobserved?: boolean;
}

export interface Observers {
  log: ServerLog;
  metrics: Metrics;
  traffic: Traffic;
}

/** Gives a request its id, and logs and counts it when it ends. */
export function observeRequest(
  { log, metrics, traffic }: Observers,
  request: IncomingMessage,
  response: ServerResponse & { locals?: Routed },
): void {
  const startedAt = performance.now();
  const { method, url = '', headers } = request;
  const given = headers[REQUEST_ID];
  const requestId = typeof given === 'string' && USABLE_ID.test(given) ? given : randomUUID();
  headers[REQUEST_ID] = requestId;
  response.setHeader(REQUEST_ID, requestId);

  traffic.requests++;
  response.on('close', () => {
    traffic.requests--;
    const { api = 'none', operation = 'none', unobserved } = response.locals ?? {};
    if (unobserved) return;
    const status = response.writableFinished ? response.statusCode : CALLER_LEFT;
    const ms = Math.round((performance.now() - startedAt) * 10) / 10;
    metrics.record(api, operation, status, ms / 1000);
    log.info?.({ requestId, method, path: pathOf(url), api, operation, status, ms }, 'request');
  });
}

/** The query is left out, since a caller may have put a key there. */
function pathOf(url: string): string {
  const queryAt = url.indexOf('?');
  return url.slice(0, Math.min(queryAt < 0 ? url.length : queryAt, MAX_PATH_LENGTH));
}
