import type { IncomingMessage, ServerResponse } from 'node:http';
import { UserError } from '@turnwise/files';

const LOOPBACK = /^https?:\/\/(([a-z0-9-]+\.)*localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/;
const EXPOSED = 'X-Request-Id, X-RateLimit-Limit, X-RateLimit-Remaining, Retry-After, Content-Disposition';
const REFUSAL = JSON.stringify({ error: 'This origin may not call the server. Start it with --cors-origin ORIGIN.' });

/** Sets a response's CORS headers. It returns true if the request was a preflight, which it has then answered. */
export type Cors = (request: IncomingMessage, response: ServerResponse) => boolean;

/** Lets in pages on this machine, and those of `origins`. `*` lets in all, and `none` leaves this machine out. */
export function createCors(origins: readonly string[]): Cors {
  const listed = new Set(origins.map(parseOrigin));
  const allows = (origin: string) =>
    listed.has('*') || (origin !== 'none' && listed.has(origin)) || (!listed.has('none') && LOOPBACK.test(origin));

  return ({ method, headers }, response) => {
    const { origin } = headers;
    if (origin === undefined) return false;
    const allowed = allows(origin);
    response.setHeader('vary', 'Origin');
    if (allowed) {
      // No route reads a cookie, so this lends a page no authority. It lets `credentials: 'include'` work.
      response.setHeader('access-control-allow-credentials', 'true');
      response.setHeader('access-control-allow-origin', origin);
      response.setHeader('access-control-expose-headers', EXPOSED);
    }
    if (method !== 'OPTIONS' || headers['access-control-request-method'] === undefined) return false;

    if (!allowed) response.writeHead(403, { 'content-type': 'application/json; charset=utf-8' }).end(REFUSAL);
    else response.writeHead(204, preflightHeaders(headers['access-control-request-headers'])).end();
    return true;
  };
}

const preflightHeaders = (askedFor = '') => ({
  'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
  'access-control-allow-headers': askedFor,
  'access-control-max-age': '600',
  vary: 'Origin, Access-Control-Request-Headers',
});

function parseOrigin(text: string): string {
  if (text === '*' || text === 'none') return text;
  const url = /^[a-z][\w+.-]*:\/\/[^/?#@*]+\/?$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url) return `${url.protocol}//${url.host}`;
  throw new UserError(`"${text}" is not an origin. Give one such as https://app.example.com, or "*", or "none".`);
}
