import type { RequestHandler } from 'express';

/** Serves the GET routes that belong to no API. An API's request pays one look-up for all of them. */
export function ownRoutes(routes: Record<string, RequestHandler>): RequestHandler {
  const byPath = new Map<string, RequestHandler>();
  for (const [path, route] of Object.entries(routes)) byPath.set(path, route).set(`${path}/`, route);

  return (request, response, next) => {
    const { method, path } = request;
    // Somebody who opens the server's address in a browser gets the reference.
    const route = byPath.get(path === '/' && request.headers.accept?.startsWith('text/html') ? '/docs' : path);
    if (!route || (method !== 'GET' && method !== 'HEAD')) return next();
    response.locals.unobserved = true;
    response.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff');
    return route(request, response, next);
  };
}
