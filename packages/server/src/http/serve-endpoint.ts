import { type Endpoint, matchRoute, noRoute, type Route } from '@turnwise/domain';
import type { Request, RequestHandler } from 'express';
import { readBody } from './read-body.ts';
import { sendResponse } from './send-response.ts';
import { validateRequest } from './validate-request.ts';

// One object for all requests: an error costs a stack trace to make.
const CALLER_LEFT = new Error('The caller closed the connection.');

/** The Express adapter of an endpoint. `response.locals.operation` names the operation that matched. */
export function serveEndpoint(
  routes: readonly Route[],
  endpoint: Endpoint,
  { passUnknownPaths = false } = {},
): RequestHandler {
  return async (request, response, next) => {
    const match = matchRoute(routes, request.method === 'HEAD' ? 'GET' : request.method, request.path);
    if (!match.route && passUnknownPaths && match.allow.length === 0) return next();
    if (!match.route) return sendResponse(response, endpoint.refuse(noRoute(match.allow)));

    response.locals.operation = match.route.operation;
    const caller = new AbortController();
    response.once('close', () => response.writableFinished || caller.abort(CALLER_LEFT));
    const queryAt = request.url.indexOf('?');
    const answer = await endpoint.handle({
      ...match,
      search: queryAt < 0 ? '' : request.url.slice(queryAt),
      signal: caller.signal,
      url: () => urlOf(request),
      header: (name) => request.get(name),
      readBody: (limit) => readBody(request, response, limit),
      validate: (route, input) => validateRequest(route, input, response),
    });
    await sendResponse(response, answer);
  };
}

function urlOf({ protocol, host, originalUrl }: Request): URL {
  const origin = `${protocol}://${host}`;
  return new URL(originalUrl, host && URL.canParse(origin) ? origin : 'http://localhost');
}
