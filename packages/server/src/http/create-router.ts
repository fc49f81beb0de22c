import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  createEndpoint,
  type Log,
  noRoute,
  type OperationTypes,
  type PartialImplementation,
  type Protocol,
} from '@turnwise/domain';
import express, { type NextFunction, type Request, type Response } from 'express';
import { distance } from 'fastest-levenshtein';
import { stderrLog } from '../stderr-log.ts';
import { sendResponse } from './send-response.ts';
import { serveRoutes } from './serve-routes.ts';

const MAX_TYPO_DISTANCE = 2;

export interface RouterOptions<Operations extends OperationTypes, Caller>
  extends PartialImplementation<Operations, Caller> {
  /** Receives exceptions and answers that break the spec. Default: JSON lines on standard error. */
  log?: Log;
}

/**
 * Middleware for Express's `app.use`, and a listener for `http.createServer`. Its type needs no Express typings.
 * A path that is not the API's goes to `next`, and without `next` it gets a 404.
 */
export type Router = (request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void) => unknown;

/** Serves a protocol with an implementer's handlers. */
export function createRouter<Operations extends OperationTypes, Caller>(
  protocol: Protocol<Operations>,
  { authenticate, handlers, log = stderrLog }: RouterOptions<Operations, Caller>,
): Router {
  if (typeof authenticate !== 'function' || !handlers) {
    throw new TypeError(`The ${protocol.name} router needs { authenticate, handlers }: a function, and an object.`);
  }
  warnOfTypos(
    protocol.routes.map((route) => route.operation),
    Object.keys(handlers),
    log,
  );
  const endpoint = createEndpoint<Operations, Caller, { log: Log }>(protocol, { authenticate, handlers }, { log });
  const router = serveRoutes(protocol, endpoint);
  // Express's own additions to a request and a response come from an app.
  const ownApp = express().disable('x-powered-by').use(router);

  return (request, response, next) => {
    const last = (error?: unknown) => {
      if (response.headersSent) response.destroy();
      else void sendResponse(response, endpoint.refuse(error ?? noRoute([])));
    };
    const serve = 'app' in request ? router : ownApp;
    return serve(request as Request, response as Response, (next ?? last) as NextFunction);
  };
}

/** Without types, a misspelt handler would show only as a 501. */
export function warnOfTypos(operations: string[], given: string[], log: Log): void {
  const unhandled = operations.filter((operation) => !given.includes(operation));
  for (const name of given.filter((key) => !operations.includes(key))) {
    const meant = unhandled.find((operation) => distance(operation, name) <= MAX_TYPO_DISTANCE);
    if (meant) log.warn({ handler: name }, `No operation is named "${name}". Did you mean "${meant}"?`);
  }
}
