import type { GenericTenant, TargetConfig } from '../config/target-schema.ts';
import type { Contract, Operation, Parameter } from '../contract/contract.ts';
import { Unsendable } from '../http/encode.ts';
import { headerValue, pairs, pathSegment } from '../http/parameter-styles.ts';
import { requestBody } from '../http/request-body.ts';
import type { WireRequest } from '../http/transport.ts';
import { type Identity, identityOf, isSchemeName } from './credentials.ts';
import type { Call } from './exchange.ts';
import { Halt } from './halt.ts';

/** A document may list these as parameters, but a made-up value would break the exchange or send it elsewhere. */
const TRANSPORT_HEADERS =
  /^(host|connection|keep-alive|upgrade|expect|te|trailer|(content|transfer|accept)-encoding|content-length|x-(http-)?method(-override)?)$/;

/** A request to an API that is known by its document. A value that has no form on the wire ends the probe. */
export function genericRequest(
  contract: Contract,
  target: TargetConfig<GenericTenant>,
  operation: Operation,
  call: Call,
): WireRequest {
  const identity = identityOf({ contract, target }, operation, call);
  const isOwn =
    !call.credentials && !Object.keys(call.headers ?? {}).some((name) => name.toLowerCase() in identity.headers);
  const token = call.token ?? target.tenants[call.tenant ?? 0]?.token;
  try {
    const request = serialise(contract, operation, call, identity);
    return {
      ...request,
      url: target.url + request.url,
      credential: isOwn ? (token ?? `tenant ${call.tenant ?? 0}`) : '',
    };
  } catch (error) {
    throw error instanceof Unsendable ? new Halt('inapplicable', error.message) : error;
  }
}

function serialise(contract: Contract, operation: Operation, call: Call, identity: Identity): WireRequest {
  const configured = { ...identity.common, ...identity.headers };
  const ownCookies = identity.headers.cookie?.split(/; */) ?? [];
  const declared = (place: Parameter['in'], name: string): Parameter | undefined =>
    operation.parameters.find((parameter) => parameter.in === place && parameter.name === name);
  const isTaken = (place: string, name: string): boolean => {
    if (place === 'header')
      return Object.hasOwn(configured, name.toLowerCase()) || TRANSPORT_HEADERS.test(name.toLowerCase());
    if (place === 'query') return Object.hasOwn(identity.query, name);
    return place === 'cookie' && ownCookies.some((pair) => pair.startsWith(`${name}=`));
  };
  // A server may prefer a made-up credential in one of its schemes to the real one in another.
  const givesWay = (place: Parameter['in'], name: string): boolean =>
    isTaken(place, name) || (isSchemeName(contract, place, name) && !declared(place, name)?.required);
  if (
    call.invalid &&
    operation.parameters.some((one) => call.location === `${one.in}.${one.name}` && givesWay(one.in, one.name))
  ) {
    throw new Unsendable('A parameter that the config or the connection sets cannot be made invalid.');
  }
  const given = (place: 'query' | 'header' | 'cookie'): [string, unknown, Parameter | undefined][] =>
    Object.entries(call[place] ?? {})
      .filter(([name, value]) => value !== undefined && !givesWay(place, name))
      .map(([name, value]) => [name, value, declared(place, name)]);

  const path = operation.path.replace(/\{([^{}]+)\}|[^!-~]+/g, (text, name?: string) =>
    name === undefined ? encodeURI(text) : pathSegment(name, call.path?.[name], declared('path', name)),
  );
  const query = [
    ...given('query').flatMap((parameter) => pairs(...parameter)),
    ...Object.entries(identity.query).flatMap(([name, value]) => pairs(name, value)),
  ].join('&');
  const cookies = [...ownCookies, ...given('cookie').flatMap((parameter) => pairs(...parameter))];
  const body = bodyOf(operation, call);
  const headers = layered([
    { 'user-agent': 'turnwise', accept: acceptFor(operation) },
    Object.fromEntries(given('header').flatMap((one) => (one[1] === null ? [] : [[one[0], headerValue(...one)]]))),
    configured,
    { 'content-type': body?.type ?? null },
    cookies.length > 0 ? { cookie: cookies.join('; ') } : {},
    call.headers,
  ]);
  const url = path + (query && `${path.includes('?') ? '&' : '?'}${query}`);
  return { method: operation.method, url, headers, body: body?.text };
}

function bodyOf(operation: Operation, { body, rawBody }: Call): { type: string; text: string } | undefined {
  if (rawBody !== undefined) return { type: operation.bodyType ?? 'application/json', text: rawBody };
  return body === undefined ? undefined : requestBody(operation, body);
}

/** JSON comes first where it is on offer. A server that has only other types may answer 406 to a request for it alone. */
function acceptFor({ responses }: Operation): string {
  const documented = Object.entries(responses)
    .filter(([status]) => status.startsWith('2'))
    .flatMap(([, { content = {} }]) => Object.keys(content))
    .filter((type) => /^[\w.+*-]+\/[\w.+*-]+$/.test(type));
  const json = documented.filter((type) => /[/+]json$/.test(type));
  const wanted = json.length > 0 ? json : [...documented, 'application/json'];
  return [...new Set(wanted), '*/*;q=0.1'].join(', ');
}

/** Headers in lower case, where a later layer wins and `null` removes one. */
export function layered(layers: (Record<string, string | null> | undefined)[]): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value === null) delete headers[name.toLowerCase()];
    else headers[name.toLowerCase()] = value;
  }
  return headers;
}
