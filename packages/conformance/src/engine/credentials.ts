import type { SecurityScheme } from '@turnwise/openapi';
import type { GenericTenant, TargetConfig } from '../config/target-schema.ts';
import type { Contract, Operation } from '../contract/contract.ts';
import type { Call } from './exchange.ts';
import { Halt } from './halt.ts';
import { alteredHeader, alteredSecret } from './wrong-credentials.ts';

type Headers = Record<string, string>;

interface Setting {
  contract: Contract;
  target: TargetConfig<GenericTenant>;
}

/** What the config adds to a request of an API that is known by its document. Header names are in lower case. */
export interface Identity {
  /** The headers that every caller sends, such as those for a gateway. */
  common: Headers;
  headers: Headers;
  query: Record<string, string>;
}

/** Where a token goes. */
interface Slot {
  in: string;
  name: string;
  prefix?: string;
}

/** Names of headers, parameters and fields that hold a credential, whatever the document says. */
export const CREDENTIAL_NAME = /key|token|auth|secret|session|cookie|jwt|passw|credential/i;
/** A document with no security scheme may take the token as an ordinary parameter. */
const TOKEN_PARAMETER = /^(x-)?((access|auth|api)[_-]?)?token$|^(x-)?api[_-]?key$/i;
const BEARER: Slot = { in: 'header', name: 'authorization', prefix: 'Bearer ' };

/** Whether a tenant has anything that identifies it. */
export function hasCredentials({ contract, target }: Setting, tenant: number): boolean {
  const { token, username } = target.tenants[tenant] ?? {};
  const { own } = headersOf({ contract, target }, tenant);
  return token !== undefined || username !== undefined || Object.keys(own).length > 0;
}

export function basicCredential({ username, password = '' }: GenericTenant): string | undefined {
  return username === undefined ? undefined : Buffer.from(`${username}:${password}`).toString('base64');
}

export function identityOf(setting: Setting, operation: Operation, call: Call): Identity {
  const { tenant: index = 0, credentials } = call;
  const tenant = setting.target.tenants[index];
  if (!tenant && index > 0) throw new Halt('skipped', "Give a second user's credential with --other-header.");
  const { common, own } = headersOf(setting, index);
  if (credentials === 'none') return { common, headers: {}, query: {} };

  const wrong = credentials === 'wrong';
  const headers = { ...own };
  const query: Identity['query'] = {};
  const token = call.token ?? tenant?.token;
  const basic = basicCredential(tenant ?? {});
  const schemes = bestSchemes(setting.contract, operation, own, { token, basic });
  const slots = token === undefined ? [] : slotsFor(schemes, operation, own, basic !== undefined);
  for (const { in: place, name, prefix = '' } of slots) {
    const text = String(token);
    if (place === 'query') query[name] = wrong ? alteredSecret(text) : text;
    else if (place === 'cookie') headers.cookie = [headers.cookie, `${name}=${text}`].filter(Boolean).join('; ');
    else headers[name] ??= text.includes(' ') ? text : prefix + text;
  }
  if (basic !== undefined && (slots.length === 0 || schemes.some(isBasic))) headers.authorization ??= `Basic ${basic}`;
  if (wrong) for (const [name, value] of Object.entries(headers)) headers[name] = alteredHeader(name, value);
  return { common, headers, query };
}

/** Whether one of the document's schemes takes its credential under this name. */
export function isSchemeName({ securitySchemes }: Contract, place: string, name: string): boolean {
  return securitySchemes.some((scheme) => scheme.in === place && scheme.name?.toLowerCase() === name.toLowerCase());
}

/** The target's headers are the first tenant's, and those of them that are no credential are everyone's. */
function headersOf({ contract, target }: Setting, tenant: number): { common: Headers; own: Headers } {
  const entries = (headers: Headers = {}): [string, string][] =>
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  const personal = new Set(target.tenants.flatMap(({ headers }) => entries(headers).map(([name]) => name)));
  const isCredential = (name: string): boolean =>
    personal.has(name) ||
    isSchemeName(contract, 'header', name) ||
    (CREDENTIAL_NAME.test(name) && name !== 'proxy-authorization');
  const given = entries(target.headers);
  const inherited = given.filter(([name]) => tenant === 0 && isCredential(name));
  return {
    common: Object.fromEntries(given.filter(([name]) => !isCredential(name))),
    own: Object.fromEntries([...inherited, ...entries(target.tenants[tenant]?.headers)]),
  };
}

const isBasic = ({ scheme }: SecurityScheme): boolean => scheme === 'basic';

/** The set of schemes that the tenant can fill best. Documents often fail to say that an operation needs one. */
function bestSchemes(
  contract: Contract,
  { security = [] }: Operation,
  own: Headers,
  { token, basic }: { token?: string; basic?: string },
): SecurityScheme[] {
  const stated = security.filter((schemes) => schemes.length > 0);
  const choices = stated.length > 0 ? stated : contract.securitySchemes.map((scheme) => [scheme]);
  const cost = (schemes: SecurityScheme[]): number => {
    const open = openSlots(schemes, own);
    const unfilled =
      Math.max(0, open.length - (token === undefined ? 0 : 1)) + Number(schemes.some(isBasic) && basic === undefined);
    return 100 * unfilled + (open[0] ? rankOf(open[0]) : 10);
  };
  return choices.toSorted((a, b) => cost(a) - cost(b))[0] ?? [];
}

/** A query is the last choice, since servers log it. */
function rankOf({ in: place, name }: Slot): number {
  return name === 'authorization'
    ? 0
    : 2 * ['header', 'cookie', 'query'].indexOf(place) + (CREDENTIAL_NAME.test(name) ? 1 : 7);
}

/** The places of some schemes that the tenant's headers leave empty, the best first. */
function openSlots(schemes: SecurityScheme[], own: Headers): Slot[] {
  const cookies = (own.cookie ?? '').split(/; */).map((pair) => pair.split('=')[0]);
  return schemes
    .flatMap((scheme) => slotOf(scheme) ?? [])
    .filter(({ in: place, name }) => !(place === 'header' ? name in own : place === 'cookie' && cookies.includes(name)))
    .sort((a, b) => rankOf(a) - rankOf(b));
}

function slotsFor(schemes: SecurityScheme[], { parameters }: Operation, own: Headers, hasBasic: boolean): Slot[] {
  const [slot] = openSlots(schemes, own);
  if (slot) return [slot];
  if (schemes.length > 0) return hasBasic && schemes.some(isBasic) ? [] : [BEARER];
  const named = parameters.filter(({ in: place, name }) => place !== 'path' && TOKEN_PARAMETER.test(name));
  return [
    BEARER,
    ...named.flatMap((parameter) => slotOf({ type: 'apiKey', in: parameter.in, name: parameter.name }) ?? []),
  ];
}

function slotOf({
  type,
  scheme = 'bearer',
  in: place = 'header',
  name = '',
  description = '',
}: SecurityScheme): Slot | undefined {
  if (type === 'mutualTLS' || scheme === 'basic') return undefined;
  if (type !== 'apiKey') return { ...BEARER, prefix: `${scheme.replace(/^./, (first) => first.toUpperCase())} ` };
  if (place !== 'header') return { in: place, name };
  if (name.toLowerCase() !== 'authorization') return { in: place, name: name.toLowerCase() };
  // Swagger 2 has no bearer scheme, so documents name the header, and tell the prefix in prose.
  const [, word] = /\b(bearer(?=\b)|(?:token|api-?key)(?=["'`]? (?:prefix|followed|[<{[])))/i.exec(description) ?? [];
  return word && !/bearer/i.test(description)
    ? { ...BEARER, prefix: `${word} ` }
    : { ...BEARER, prefix: word && 'Bearer ' };
}
