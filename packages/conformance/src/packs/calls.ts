import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { withGuardsOf } from '../engine/version.ts';
import type { PendingCall, RuleRequest, RuleResponse } from './call-types.ts';
import { unknownName } from './names.ts';

const parts = ['path', 'query', 'headers', 'cookies', 'body'];
const options = [
  'tenant',
  'token',
  'rawBody',
  'about',
  'location',
  'invalid',
  'anyRefusal',
  'unjudged',
  'impatient',
  'timeoutMs',
  'onEvent',
];

/** A rule's request in the engine's terms. It throws for one that cannot be what its author meant. */
export function toCall({ id, parameters }: Operation, request: unknown = {}): Call {
  if (!isObject(request) || request instanceof Promise) throw new TypeError(`${id} takes { path, query, body }.`);
  const stray = Object.keys(request).find((key) => !parts.includes(key) && !options.includes(key));
  if (stray !== undefined) throw new TypeError(unknownName('part', stray, parts, ' in a request'));
  const unawaited = parts.find((part) => request[part] instanceof Promise || request[part] instanceof Lazy);
  if (unawaited) throw new TypeError(`The ${unawaited} of ${id} is a promise. Put await before what made it.`);

  const path = (request.path ?? {}) as JsonObject;
  const own = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => name);
  const missing = own.find((name) => path[name] === undefined);
  if (missing !== undefined) throw new TypeError(`${id} needs path.${missing}.`);
  // A thing's path may be handed to an operation of its parent, which must not seem to be about the thing.
  return { ...toChange(request), path: Object.fromEntries(own.map((name) => [name, path[name]])) };
}

/** The same for a part of a request. What it leaves out stays out. */
export function toChange({ cookies, headers, ...rest }: RuleRequest): Call {
  const given = Object.entries(headers ?? {}).filter(([, value]) => value !== undefined);
  return {
    ...(copy(rest) as Call),
    ...(cookies && { cookie: cookies }),
    ...(headers && {
      headers: Object.fromEntries(given.map(([name, value]) => [name, value === null ? null : String(value)])),
    }),
  };
}

export function requestOf({ cookie, header, credentials: _, ...rest }: Call): RuleRequest {
  return {
    ...rest,
    ...(cookie && { cookies: cookie }),
    ...(header && { headers: { ...(header as object), ...rest.headers } }),
  };
}

const exchanges = new WeakMap<object, Exchange>();

/** The body is a copy, since findings quote the original after the rule has had its way with it. */
export function responseOf(exchange: Exchange, summary = String(exchange.status)): RuleResponse {
  const { operation, call, ok, status, headers, mediaType, text, body, events, startedAt, endedAt } = exchange;
  const content = events?.map(({ json, data }) => json ?? data) ?? (body === undefined ? text || undefined : body);
  const sent = {
    operation: operation.id,
    request: requestOf(call),
    failure: exchange.failure?.message,
    startedAt,
    endedAt,
  };
  const response = {
    ...sent,
    ok,
    status,
    summary,
    headers: { ...headers },
    mediaType,
    text,
    body: copy(content),
    events,
  };
  exchanges.set(response, exchange);
  return response;
}

export const exchangeOf = (response: unknown): Exchange | undefined => exchanges.get(response as object);

/** `structuredClone` would refuse a part that is `broken`, and drop the guard of a field that a newer version lacks. */
function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return withGuardsOf(value, Object.fromEntries(Object.entries(value).map(([key, one]) => [key, copy(one)])));
}

/** A promise that is made only when it is awaited, so that one which a rule forgets can never reject unhandled. */
export class Lazy<T> implements Promise<T> {
  readonly [Symbol.toStringTag] = 'Promise';
  readonly #make: () => Promise<T>;

  constructor(make: () => Promise<T>) {
    this.#make = make;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
  readonly then: Promise<T>['then'] = (resolved, rejected) => this.#make().then(resolved, rejected);
  readonly catch: Promise<T>['catch'] = (rejected) => this.#make().catch(rejected);
  readonly finally: Promise<T>['finally'] = (settled) => this.#make().finally(settled);
}

interface Flight {
  /** Gives the answer, to whoever awaits the call in any way. */
  take(): Promise<RuleResponse>;
  /** Ends the check unless the answer is a success. */
  require(response: RuleResponse): RuleResponse;
}

/** A call in flight. It rejects for a refusal only when it is awaited for a success. */
export class Sent extends Lazy<unknown> implements PendingCall {
  expectsSuccess = true;
  readonly #flight: Flight;

  constructor(flight: Flight) {
    super(async () => flight.require(await flight.take()).body);
    this.#flight = flight;
  }

  response(): Promise<RuleResponse> {
    this.expectsSuccess = false;
    return new Lazy(this.#flight.take);
  }

  success(): Promise<RuleResponse> {
    return new Lazy(() => this.#flight.take().then(this.#flight.require));
  }
}
