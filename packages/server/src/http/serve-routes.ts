import { type Endpoint, noRoute } from '@turnwise/domain';
import express, { type RequestHandler } from 'express';
import { type Limits, operationStack, respond } from './operation-stack.ts';
import { specificFirst, toExpressPath, withoutLastSlash, withSoundEscapes } from './path-template.ts';
import { sendResponse } from './send-response.ts';
import type { ServedRoute } from './served-route.ts';
import { groupRoutes } from './validator/documents.ts';
import { validatorFor } from './validator/middleware.ts';

export interface Served extends Limits {
  routes: readonly ServedRoute[];
}

/** Building a validator is slow, so all the routers and servers of one route table share theirs. */
const sharedValidators = new WeakMap<Served['routes'], Map<ServedRoute, RequestHandler>>();

/**
 * An Express router with one route for each operation. `response.locals.operation` names the one that matched.
 * A path that no operation has goes to the next middleware.
 */
export function serveRoutes(served: Served, endpoint: Pick<Endpoint, 'begin' | 'refuse'>): RequestHandler {
  const { routes } = served;
  const router = express.Router({ caseSensitive: true });
  const validators = validatorsOf(routes);
  for (const route of routes.toSorted(inMatchingOrder)) {
    const stack = operationStack(route, endpoint, served, validators.get(route) as RequestHandler);
    const method = route.method.toLowerCase() as Lowercase<ServedRoute['method']>;
    router[method](toExpressPath(route.path), ...slashGuard(route, routes), ...stack);
  }

  // What gets this far has the wrong method, or is not ours. More than one path may fit it.
  const allowed = new WeakMap<object, string[]>();
  for (const { path, method } of routes) {
    router.all(toExpressPath(path), (request, _response, next) => {
      allowed.set(request, [...(allowed.get(request) ?? []), method]);
      next();
    });
  }
  router.use((request, response, next) => {
    const allow = allowed.get(request);
    return allow ? sendResponse(response, endpoint.refuse(noRoute(allow))) : next();
  });

  return (request, response, next) => {
    const { url } = request;
    if (url.includes('%')) request.url = withSoundEscapes(url);
    router(request, response, (error?: unknown) => {
      request.url = url;
      next(error);
    });
  };
}

function validatorsOf(routes: Served['routes']): Map<ServedRoute, RequestHandler> {
  const validators = sharedValidators.get(routes) ?? new Map<ServedRoute, RequestHandler>();
  if (validators.size > 0) return validators;
  for (const group of groupRoutes(routes)) {
    const validator = validatorFor(group, respond);
    for (const route of group) validators.set(route, validator);
  }
  sharedValidators.set(routes, validators);
  return validators;
}

/** A GET route also takes HEAD, so a HEAD route has to come before it. */
const inMatchingOrder = (a: ServedRoute, b: ServedRoute): number =>
  specificFirst(a.path, b.path) || Number(a.method === 'GET') - Number(b.method === 'GET');

/** A last slash is optional, except where it alone tells two operations apart. */
function slashGuard(route: ServedRoute, routes: Served['routes']): RequestHandler[] {
  const isTwin = ({ method, path }: ServedRoute) =>
    method === route.method && path !== route.path && withoutLastSlash(path) === withoutLastSlash(route.path);
  if (!routes.some(isTwin)) return [];
  return [
    (request, _response, next) => (request.path.endsWith('/') === route.path.endsWith('/') ? next() : next('route')),
  ];
}
