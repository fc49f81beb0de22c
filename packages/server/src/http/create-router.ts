import type { IncomingMessage, ServerResponse } from 'node:http';
import { createEndpoint, type Implementation, type Log, type OperationTypes, type Protocol } from '@turnwise/domain';
import { stderrLog } from '../stderr-log.ts';
import { serveEndpoint } from './serve-endpoint.ts';

export interface RouterOptions<Operations extends OperationTypes, Caller> extends Implementation<Operations, Caller> {
  /** Receives exceptions and answers that break the spec. Default: JSON lines on standard error. */
  log?: Log;
}

/** Middleware for Express's `app.use`. Its type needs no Express typings. */
export type Router = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => unknown;

/** Serves a protocol with an implementer's handlers. Paths that are not the API's go to the next middleware. */
export function createRouter<Operations extends OperationTypes, Caller>(
  protocol: Protocol<Operations>,
  { authenticate, handlers, log = stderrLog }: RouterOptions<Operations, Caller>,
): Router {
  const missing = protocol.routes.map((route) => route.operation).filter((id) => typeof handlers[id] !== 'function');
  if (missing.length > 0)
    throw new TypeError(`These ${protocol.name} operations need a handler: ${missing.join(', ')}.`);
  const endpoint = createEndpoint<Operations, Caller, { log: Log }>(protocol, { authenticate, handlers }, { log });
  return serveEndpoint(protocol.routes, endpoint, { passUnknownPaths: true }) as Router;
}
