import type { Handlers, Log, OperationTypes, Protocol, Refusal, RequestContext } from '@turnwise/domain';
import { createRouter, type Router, warnOfTypos } from '../http/create-router.ts';
import { stderrLog } from '../stderr-log.ts';
import { type Credentials, credentialsOf } from './credentials.ts';
import { errorDialect } from './error-dialect.ts';
import { prepareRoutes } from './prepare-routes.ts';
import type { RouteTable, TableRoute } from './route-table.ts';

/** The handlers that have been written so far. An operation without one answers 501. */
export type ApiHandlers<Operations extends OperationTypes, Caller = undefined> = Partial<
  Handlers<Operations, Caller, { credentials: Credentials }>
>;

export interface ApiRouterOptions<Caller = undefined> {
  /**
   * Runs for every operation, before the body is read. It returns who is calling, which handlers get as `caller`, or
   * throws a `Refusal`. Without it, any credential of the kind that the document asks for is let in.
   */
  authenticate?(context: RequestContext & { credentials: Credentials }): Caller | Promise<Caller>;
  /** The body of an error. Default: one that fits the document's schema for the status, or else `{ message }`. */
  errorBody?(refusal: Refusal, route: Pick<TableRoute, 'operation' | 'method' | 'path'> | undefined): unknown;
  /** Receives exceptions and answers that break the document. Default: JSON lines on standard error. */
  log?: Log;
  /** The largest request body. Default: 4 MiB. */
  maxBodyBytes?: number;
  /** Takes the place of the path in the document's `servers`. `''` leaves that out. */
  basePath?: string;
}

/** Express middleware that puts handlers behind a document's routes, and validates all that goes in and out. */
export function createApiRouter<Operations extends OperationTypes, Caller = undefined>(
  table: RouteTable<Operations>,
  handlers: ApiHandlers<Operations, Caller>,
  { authenticate, errorBody, log = stderrLog, maxBodyBytes, basePath }: ApiRouterOptions<Caller> = {},
): Router {
  if (maxBodyBytes !== undefined && !(Number.isSafeInteger(maxBodyBytes) && maxBodyBytes > 0)) {
    throw new TypeError('maxBodyBytes must be a whole number of bytes, such as 10_000_000.');
  }
  if (basePath && !basePath.startsWith('/')) throw new TypeError('basePath must be empty or start with "/".');
  const operations = table.routes.map((route) => route.operation);
  warnOfTypos(operations, Object.keys(handlers), log);
  if (!authenticate && table.routes.some((route) => route.security.length > 0)) {
    const message = 'Any credential is let in. To check them, pass { authenticate } to createRouter.';
    log.warn({ api: table.name }, message);
  }

  const protocol: Protocol = {
    name: table.name,
    routes: prepareRoutes(table, basePath),
    dialect: errorDialect(errorBody),
    bodyLimits: Object.fromEntries(operations.map((operation) => [operation, maxBodyBytes])),
    maxPageSize: Number.POSITIVE_INFINITY,
  };

  type Admitted = { credentials: Credentials; caller: Caller };
  const written: Handlers<OperationTypes, Admitted> = Object.create(null);
  for (const operation of operations) {
    const handler = handlers[operation];
    // Every object inherits a `toString`, which is no handler for an operation of that name.
    if (!handler || handler === Reflect.get(Object.prototype, operation)) continue;
    written[operation] = (input, context) => handler.call(handlers, input, { ...context, ...context.caller });
  }

  return createRouter<OperationTypes, Admitted>(protocol, {
    log,
    handlers: written,
    async authenticate(context) {
      const credentials = credentialsOf(context.route, table.securitySchemes ?? {}, context);
      return { credentials, caller: (await authenticate?.({ ...context, credentials })) as Caller };
    },
  });
}
