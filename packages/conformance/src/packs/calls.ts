import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { type PendingCall, type RuleResponse, requestParts } from './call-types.ts';
import { unknownName } from './names.ts';

/** A rule's request in the engine's terms. It throws for one that cannot be what its author meant. */
export function toCall({ id, parameters }: Operation, request: unknown = {}): Call {
  if (!isObject(request) || request instanceof Promise) throw new TypeError(`${id} takes { path, query, body }.`);
  const stray = Object.keys(request).find((key) => !requestParts.some((part) => part === key));
  if (stray !== undefined) throw new TypeError(unknownName('part', stray, [...requestParts], ' in a request'));
  const unawaited = requestParts.find((part) => request[part] instanceof Promise);
  if (unawaited) throw new TypeError(`The ${unawaited} of ${id} is a promise. Put await before what made it.`);

  const { path = {}, query, headers = {}, cookies } = request as Record<string, JsonObject | undefined>;
  const own = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => name);
  const missing = own.find((name) => path[name] === undefined);
  if (missing !== undefined) throw new TypeError(`${id} needs path.${missing}.`);
  const given = Object.entries(headers).filter(([, value]) => value !== undefined);
  return {
    // A thing's path may be handed to an operation of its parent, which must not seem to be about the thing.
    path: Object.fromEntries(own.map((name) => [name, path[name]])),
    query: structuredClone(query),
    cookie: cookies,
    headers: Object.fromEntries(given.map(([name, value]) => [name, value === null ? null : String(value)])),
    body: structuredClone(request.body),
  };
}

/** The body is a copy, since findings quote the original after the rule has had its way with it. */
export function responseOf({ status, headers, body, events, text }: Exchange): RuleResponse {
  const content = events?.map(({ json, data }) => json ?? data) ?? (body === undefined ? text || undefined : body);
  return { status, headers: { ...headers }, body: copy(content) };
}

/** `structuredClone` refuses the symbol that stands for a part of the wrong type. */
function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)])) : value;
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

/** A call in flight. It rejects for a refusal only when it is awaited for its body, and not for its response. */
export class Sent extends Lazy<unknown> implements PendingCall {
  /** Gives the answer, to whoever awaits the call in any way. */
  readonly take: () => Promise<Exchange>;

  constructor(take: () => Promise<Exchange>, refusal: (exchange: Exchange) => Error) {
    super(async () => {
      const exchange = await take();
      if (!exchange.ok) throw refusal(exchange);
      return responseOf(exchange).body;
    });
    this.take = take;
  }

  response(): Promise<RuleResponse> {
    return new Lazy(() => this.take().then(responseOf));
  }
}
