import type { Log } from '../ports/log.ts';
import { ModelError } from '../ports/model.ts';
import { StoreUnavailableError } from '../ports/store.ts';
import { asItIs, encodeReply, lowerCased, specOf, type WireResponse } from './encode-reply.ts';
import type { Input, OperationTypes, PartialImplementation, Protocol, Reply, RequestContext } from './handler.ts';
import { joinChunks } from './long-json.ts';
import { DEFAULT_BODY_BYTES, parseBody, tooLarge } from './parse-body.ts';
import { parseParameters, type RawParameters } from './parse-parameters.ts';
import { invalidAll, Refusal } from './refusal.ts';
import type { Route } from './route.ts';
import { checkRequest } from './schema-check.ts';

/** A request that an HTTP adapter has matched to a route. */
export interface RoutedRequest extends Pick<RequestContext, 'route' | 'url' | 'header' | 'signal'> {
  /** Takes the place of the endpoint's log, so that its lines can name the request. */
  log?: Log;
}

/** A routed request that has yet to be parsed. */
export interface WireRequest extends RoutedRequest, RawParameters {
  /** The body. An adapter that can tell early that it is over `limit` throws `tooLarge(limit)`. */
  readBody(limit: number): Promise<Uint8Array>;
}

/** One request in steps, for an adapter that parses and validates between them. */
export interface Call {
  /** Rejects if the caller is refused. */
  authenticate(): Promise<void>;
  /** Runs the handler on valid input and checks its answer. It never rejects. */
  answer(input: Input): Promise<WireResponse>;
  /** The answer for an error in any earlier step. */
  fail(error: unknown): WireResponse;
}

/** An API without a transport. */
export interface Endpoint {
  /** Authenticates, parses, validates, runs the handler and checks its answer. It never rejects. */
  handle(request: WireRequest): Promise<WireResponse>;
  begin(request: RoutedRequest): Call;
  /** The API's answer for an error. */
  refuse(error: unknown, route?: Route): WireResponse;
}

// A gateway may answer these for any operation, so a spec need not list them.
const TRANSPORT_STATUSES = new Set([413, 415, 500, 501, 502, 503]);
const internalError = (): Refusal => new Refusal(500, 'The server failed unexpectedly. Its log has the cause.');

/** The refusal for a request that no operation matches. */
export function noRoute(allow: string[]): Refusal {
  if (allow.length === 0) return new Refusal(404, 'No operation has this path. Check it against the API reference.');
  const methods = [...new Set(allow)].join(', ');
  return new Refusal(405, `This path takes only ${methods}.`, { headers: { allow: methods } });
}

/** `extra` is added to the context of `authenticate` and of every handler. */
export function createEndpoint<Operations extends OperationTypes, Caller, Extra extends { log: Log }>(
  { name, dialect, bodyLimits, maxPageSize }: Protocol<Operations>,
  { authenticate, handlers }: PartialImplementation<Operations, Caller, Extra>,
  extra: Extra,
): Endpoint {
  function toRefusal(error: unknown, route: Route | undefined, log: Log): Refusal {
    if (error instanceof Refusal) return error;
    const fields = { err: error, api: name, operation: route?.operation };
    if (error instanceof ModelError) {
      log.warn({ ...fields, provider: error.detail }, 'A model failed.');
      return new Refusal(502, error.message);
    }
    if (error instanceof StoreUnavailableError) {
      log.warn(fields, 'The store is unavailable.');
      return new Refusal(503, 'The database is unavailable. Try again shortly.', { headers: { 'retry-after': '1' } });
    }
    log.error(fields, 'A request failed.');
    return internalError();
  }

  function render(refusal: Refusal, route: Route | undefined, shared: Record<string, string>): WireResponse {
    const { status, body, sendAs } = dialect.refuse(refusal, route);
    const headers = lowerCased({ ...shared, ...refusal.headers });
    if (sendAs) return { status, ...asItIs(body, sendAs, headers) };
    const spec = route && specOf(route, status);
    if (route && (spec || !TRANSPORT_STATUSES.has(status))) {
      return encodeReply(route, { status, headers, body: spec?.json ? body : undefined }, () => undefined);
    }
    return { status, ...asItIs(body, 'application/json', headers) };
  }

  function refuse(error: unknown, route?: Route, headers: Record<string, string> = {}, log = extra.log): WireResponse {
    try {
      return render(toRefusal(error, route, log), route, headers);
    } catch (violation) {
      return render(toRefusal(violation, route, log), undefined, headers);
    }
  }

  async function readInput(request: WireRequest): Promise<Input> {
    const { route } = request;
    const input: Input = { ...parseParameters(route, request, maxPageSize), body: undefined };
    if (route.body) {
      const limit = bodyLimits?.[route.operation] ?? DEFAULT_BODY_BYTES;
      const bytes = await request.readBody(limit);
      if (bytes.length > limit) throw tooLarge(limit);
      input.body = parseBody(bytes, request.header('content-type'), route.body);
    }
    const issues = checkRequest(route, input);
    if (issues.length > 0) throw invalidAll(issues);
    return input;
  }

  function begin({ route, url, header, signal, log = extra.log }: RoutedRequest): Call {
    const responseHeaders: Record<string, string> = {};
    // Adding to a spread object takes V8 twenty times as long as this, and it is done for every request.
    const context = Object.assign({ caller: undefined as Caller }, extra, {
      log,
      route,
      url,
      header,
      signal,
      responseHeaders,
    });
    // Work that stops because its caller left is no fault, and nobody reads the answer.
    const blame = (error: unknown) =>
      signal.aborted && error === signal.reason ? new Refusal(503, 'The request was cancelled.') : error;
    const fail = (error: unknown) => refuse(blame(error), route, responseHeaders, log);

    async function answer(input: Input): Promise<WireResponse> {
      try {
        const handler = handlers[route.operation as keyof Operations];
        if (!handler) throw new Refusal(501, `The operation ${route.operation} is not implemented yet.`);
        const reply: Reply = await handler.call(handlers, input, context);
        const headers = { ...responseHeaders, ...reply?.headers };
        return encodeReply(route, Object.assign({}, reply, { headers }), (error) => {
          const refusal = toRefusal(blame(error), route, log);
          return dialect.streamError?.(refusal);
        });
      } catch (error) {
        return fail(error);
      }
    }

    async function identifyCaller(): Promise<void> {
      context.caller = await authenticate(context);
    }

    return { authenticate: identifyCaller, answer, fail };
  }

  async function handle(request: WireRequest): Promise<WireResponse> {
    const call = begin(request);
    try {
      await call.authenticate();
      const { chunks, ...answer } = await call.answer(await readInput(request));
      return chunks ? { ...answer, body: await joinChunks(chunks) } : answer;
    } catch (error) {
      return call.fail(error);
    }
  }

  return { handle, begin, refuse };
}
