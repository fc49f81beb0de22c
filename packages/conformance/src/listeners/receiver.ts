import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Arrivals } from './arrivals.ts';
import type { Endpoint } from './endpoint.ts';
import { type ReceivedRequest, weightOf } from './received-request.ts';

/** How to answer one request. The default is 200 with `{"ok":true}`, at once. */
export interface Answer {
  status?: number;
  /** A string is sent as plain text, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  delayMs?: number;
}

export type Respond = (request: ReceivedRequest, index: number) => Answer | undefined;

/** A URL of its own, and what has arrived at it or below it. */
export interface Inbox {
  url: string;
  received: ReceivedRequest[];
  /** True as soon as `predicate` holds for all that was received, and false after `ms`. */
  until(predicate: (received: ReceivedRequest[]) => unknown, ms: number): Promise<boolean>;
}

/** The webhook listener or the tool listener. */
export interface Receiver {
  url: string;
  open(respond?: Respond): Inbox;
  /** The requests to any path whose URL, headers or body hold `marker`. */
  containing(marker: string): ReceivedRequest[];
  /** Like an inbox's `until`, for requests to any path. */
  until: Inbox['until'];
}

// Not anchored, since a tunnel may leave its own prefix in the path.
const INBOX_PATH = /\/inbox\/([0-9a-f]{16})/;

export function createReceiver(endpoint: Endpoint): Receiver {
  const all = new Arrivals<ReceivedRequest>(endpoint.closed);
  const inboxes = new Map<string, (request: ReceivedRequest) => Answer | undefined>();

  endpoint.serve(async (request, response) => {
    const answer = inboxes.get(INBOX_PATH.exec(request.path)?.[1] ?? '')?.(request);
    all.add(request, weightOf(request));
    const { status = 200, body = { ok: true }, headers, delayMs } = answer ?? {};
    if (delayMs) await sleep(delayMs, undefined, { signal: endpoint.closed });
    const isText = typeof body === 'string';
    response.setHeader('content-type', isText ? 'text/plain; charset=utf-8' : 'application/json');
    response.writeHead(status, headers).end(isText ? body : JSON.stringify(body));
  });

  return {
    url: endpoint.url,
    open(respond) {
      const id = randomBytes(8).toString('hex');
      const arrivals = new Arrivals<ReceivedRequest>(endpoint.closed);
      let count = 0;
      inboxes.set(id, (request) => {
        arrivals.add(request, weightOf(request));
        return respond?.(request, count++);
      });
      return { url: `${endpoint.url}/inbox/${id}`, received: arrivals.entries, until: arrivals.until };
    },
    containing: (marker) => all.entries.filter((request) => holds(request, marker)),
    until: all.until,
  };
}

function holds({ url, query, headers, text }: ReceivedRequest, marker: string): boolean {
  const places = [url, text, ...Object.values(query), ...Object.entries(headers).flat()];
  return places.some((place) => place.includes(marker)) || url.includes(encodeURIComponent(marker));
}
