import type { TargetConfig } from '../config/target-schema.ts';
import type { Operation } from '../contract/contract.ts';
import { type JsonObject, stringsIn } from '../contract/json.ts';
import type { WireRequest } from '../http/transport.ts';
import type { Api } from './api.ts';
import type { Call } from './exchange.ts';
import { genericRequest, layered } from './generic-request.ts';
import { Halt } from './halt.ts';
import { isGeneric } from './version.ts';

/** A tenant's usual bearer token for an operation. */
export function tokenFor(api: Api, target: TargetConfig, operation: Operation, index = 0): string {
  const tenant = target.tenants[index] as JsonObject | undefined;
  const field = api.tokenField(operation);
  const token = tenant?.[field];
  if (typeof token === 'string') return token;
  throw new Halt('skipped', `Set apis.${api.name}.tenants[${index}]${tenant ? `.${field}` : ''}.`);
}

export function wireRequest(api: Api, target: TargetConfig, operation: Operation, call: Call): WireRequest {
  if (api.generic) return genericRequest(api.contract, target, operation, call);
  const token = call.token ?? tokenFor(api, target, operation, call.tenant);
  if (isGeneric(api, operation) || call.credentials) {
    const tenants = target.tenants.map((tenant) => ({ headers: api.tenantHeaders?.(tenant) }));
    return genericRequest(api.contract, { ...target, tenants }, operation, { ...call, token });
  }
  const body = call.rawBody ?? (call.body === undefined ? undefined : JSON.stringify(call.body));
  const headers = layered([
    {
      'user-agent': 'turnwise',
      accept: acceptFor(operation),
      'content-type': operation.body ? 'application/json' : null,
    },
    target.headers,
    { authorization: `Bearer ${token}` },
    api.tenantHeaders?.(target.tenants[call.tenant ?? 0] ?? {}),
    call.headers,
  ]);
  const path = operation.path.replace(/\{([^}]+)\}/g, (_, name: string) => segment(call.path?.[name], name));
  const query = Object.entries(call.query ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${encodeURIComponent(name)}=${encodeURIComponent(String(value))}`)
    .join('&');
  return { method: operation.method, url: target.url + path + (query && `?${query}`), headers, body };
}

/** JSON comes first, because some frameworks look no further, and redirect a refusal to a login page otherwise. */
function acceptFor({ responses }: Operation): string {
  const documented = Object.values(responses).flatMap(({ content = {} }) => Object.keys(content));
  return [...new Set(['application/json', ...documented])].join(', ');
}

/** Ids come from the target. One that would lead to another route must never be sent, least of all with DELETE. */
function segment(value: unknown, name: string): string {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  if (/^\.{0,2}$/.test(text)) throw new Halt('blocked', `The target gave no usable ${name}.`);
  return encodeURIComponent(text);
}

/** A URL whose host is under a name that is reserved, and so resolves nowhere. */
const RESERVED_URL = /^:\/\/([\w.:%-]*@)?([\p{L}\p{N}_-]+\.)+(invalid|test|example)\.?(:\d+)?([/?#]|[')\]<>,;]*$)/iu;

/** A URL in a request that is not one of the run's own listeners, nor under a reserved name if those are allowed. */
export function strayUrl(call: Call, listenerUrls: string[], allowReserved = false): string | undefined {
  const isOurs = (url: string): boolean =>
    listenerUrls.map((own) => own.replace(/\/$/, '')).some((own) => url === own || url.startsWith(`${own}/`));
  for (const [text] of stringsIn([call.body, call.rawBody, call.query, call.header, call.cookie])) {
    if (!text.includes('://')) continue;
    // The scheme is not compared: a tool URL is sent as http: on purpose, to see it refused.
    const all = text.match(/:\/\/[^\s"]*/g) ?? [];
    // A reserved URL may hold another in its path or query.
    const urls = allowReserved
      ? all.flatMap((url) => url.split(/(?=:\/\/)/)).filter((url) => !RESERVED_URL.test(url))
      : all;
    const stray = urls.find((url) => !isOurs(`http${url}`) && !isOurs(`https${url}`));
    if (stray) return stray;
  }
  return undefined;
}
