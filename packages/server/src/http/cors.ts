import { UserError } from '@turnwise/files';
import cors from 'cors';
import type { RequestHandler } from 'express';

const LOOPBACK = /^https?:\/\/(([a-z0-9-]+\.)*localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/;
const REFUSAL = { error: 'This origin may not call the server. Start it with --cors-origin ORIGIN.' };

/** Lets in pages on this machine, and those of `origins`. `*` lets in all, and `none` leaves this machine out. */
export function createCors(origins: readonly string[]): RequestHandler {
  const listed = new Set(origins.map(parseOrigin));
  const allows = (origin: string) =>
    listed.has('*') || (origin !== 'none' && listed.has(origin)) || (!listed.has('none') && LOOPBACK.test(origin));

  const letIn = cors({
    origin: true,
    // No route reads a cookie, so this lends a page no authority. It lets `credentials: 'include'` work.
    credentials: true,
    methods: 'GET, POST, PUT, PATCH, DELETE',
    exposedHeaders: 'X-Request-Id, X-RateLimit-Limit, X-RateLimit-Remaining, Retry-After, Content-Disposition',
    maxAge: 600,
    // The library takes every OPTIONS request for a preflight, and the APIs answer the others with 405.
    preflightContinue: true,
  });

  return (request, response, next) => {
    const { origin, 'access-control-request-method': askedMethod } = request.headers;
    if (origin === undefined) return next();
    const isPreflight = request.method === 'OPTIONS' && askedMethod !== undefined;
    if (allows(origin)) return letIn(request, response, () => (isPreflight ? response.status(204).end() : next()));
    response.vary('Origin');
    return isPreflight ? void response.status(403).json(REFUSAL) : next();
  };
}

function parseOrigin(text: string): string {
  if (text === '*' || text === 'none') return text;
  const url = /^[a-z][\w+.-]*:\/\/[^/?#@*]+\/?$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url) return `${url.protocol}//${url.host}`;
  throw new UserError(`"${text}" is not an origin. Give one such as https://app.example.com, or "*", or "none".`);
}
