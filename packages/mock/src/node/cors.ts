import type { IncomingMessage, ServerResponse } from 'node:http';

type Origins = readonly string[] | undefined;

export function requireOrigins(origins: unknown): void {
  const isOrigin = (text: unknown) => typeof text === 'string' && /^[a-z][\w+.-]*:\/\/[^/\s]+$/.test(text);
  if (origins === undefined || (Array.isArray(origins) && origins.every(isOrigin))) return;
  throw new TypeError('origins is not a list of origins. Give one such as ["http://localhost:5173"], with no path.');
}

export const isPreflight = ({ method, headers }: IncomingMessage): boolean =>
  method === 'OPTIONS' && headers['access-control-request-method'] !== undefined;

/** The origin is named, since a browser refuses `*` for a request with credentials. */
function allowing({ headers: { origin } }: IncomingMessage, origins: Origins): Record<string, string> | undefined {
  if (origin === undefined || (origins && !origins.includes(origin))) return undefined;
  return { 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true', vary: 'Origin' };
}

export function answerPreflight(incoming: IncomingMessage, outgoing: ServerResponse, origins: Origins): void {
  const allowed = allowing(incoming, origins);
  const asked = (name: string) => String(incoming.headers[`access-control-request-${name}`] ?? '');
  const headers = allowed && {
    ...allowed,
    'access-control-allow-methods': asked('method'),
    'access-control-allow-headers': asked('headers'),
    'access-control-allow-private-network': 'true',
  };
  outgoing.writeHead(allowed ? 204 : 403, headers).end();
}

/** Lets the page read the response and all its headers. */
export function corsHeaders(incoming: IncomingMessage, response: Response, origins: Origins): Record<string, string> {
  const allowed = allowing(incoming, origins);
  return allowed ? { ...allowed, 'access-control-expose-headers': [...response.headers.keys()].join(', ') } : {};
}
