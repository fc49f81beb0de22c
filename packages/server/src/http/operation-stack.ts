import {
  type Call,
  DEFAULT_BODY_BYTES,
  type Endpoint,
  type Input,
  invalidAll,
  type Protocol,
  parseBody,
  parseParameters,
} from '@turnwise/domain';
import type { ErrorRequestHandler, Request, RequestHandler } from 'express';
import { bodyReader } from './read-body.ts';
import { sendResponse } from './send-response.ts';
import type { ParsedBody, ServedRoute } from './served-route.ts';
import { asRefusal, showInput } from './validator/middleware.ts';

// One object for all requests: an error costs a stack trace to make.
const CALLER_LEFT = new Error('The caller closed the connection.');
const PROGRESS = Symbol('progress');

/** What the steps of one request hand on to each other. */
interface Progress {
  call: Call;
  /** Set once the request has been parsed. */
  parsed?: { input: Input; restoreRequest(): void };
}

type Tracked = Request & { [PROGRESS]?: Progress };

export type Limits = Pick<Protocol, 'bodyLimits' | 'maxPageSize'>;

/** The middleware of one operation, in order. `validator` goes on to `respond` with a request that passes. */
export function operationStack(
  route: ServedRoute,
  endpoint: Pick<Endpoint, 'begin'>,
  limits: Limits,
  validator: RequestHandler,
): [RequestHandler, RequestHandler, ErrorRequestHandler] {
  const readBody = bodyReader(limits.bodyLimits?.[route.operation] ?? DEFAULT_BODY_BYTES);

  const authenticateAndParse: RequestHandler = async (request: Tracked, response, next) => {
    response.locals.operation = route.operation;
    const caller = new AbortController();
    response.on('close', () => response.writableFinished || caller.abort(CALLER_LEFT));
    const header = (name: string) => request.get(name);
    const call = endpoint.begin({ route, signal: caller.signal, url: () => urlOf(request), header });
    const progress: Progress = { call };
    request[PROGRESS] = progress;

    await call.authenticate();
    const parameters = parametersOf(route, request, limits);
    const body = route.body && (await bodyOf(route, await readBody(request, response), header('content-type')));
    const input = Object.assign(parameters, { body: body?.value });
    progress.parsed = { input, restoreRequest: showInput(request, input, body?.mediaType) };
    next();
  };

  const refuse: ErrorRequestHandler = (error, request: Tracked, response, next) => {
    const progress = request[PROGRESS];
    if (!progress || response.headersSent) return next(error);
    progress.parsed?.restoreRequest();
    return sendResponse(response, progress.call.fail(progress.parsed ? asRefusal(error, route) : error));
  };

  return [authenticateAndParse, validator, refuse];
}

/** Runs the handler of a request that has passed the validator, and sends its answer. */
export const respond: RequestHandler = async (request: Tracked, response) => {
  const { call, parsed } = request[PROGRESS] as Required<Progress>;
  parsed.restoreRequest();
  await sendResponse(response, await call.answer(parsed.input));
};

function parametersOf(route: ServedRoute, request: Request, { maxPageSize }: Limits): Omit<Input, 'body'> {
  const queryAt = request.url.indexOf('?');
  const raw = {
    params: request.params as Record<string, string>,
    search: queryAt < 0 ? '' : request.url.slice(queryAt),
    header: (name: string) => request.get(name),
  };
  const parameters = parseParameters(route, raw, maxPageSize);
  const issues = route.rich?.addParameters(parameters, { ...raw, path: request.path });
  if (issues?.length) throw invalidAll(issues);
  return parameters;
}

async function bodyOf({ body, rich }: ServedRoute, bytes: Uint8Array, contentType?: string): Promise<ParsedBody> {
  if (rich?.body) return rich.body.parse(bytes, contentType);
  const value = body && parseBody(bytes, contentType, body);
  return { value, mediaType: value === undefined ? undefined : 'application/json' };
}

function urlOf({ protocol, host, originalUrl }: Request): URL {
  const origin = `${protocol}://${host}`;
  return new URL(originalUrl, host && URL.canParse(origin) ? origin : 'http://localhost');
}
