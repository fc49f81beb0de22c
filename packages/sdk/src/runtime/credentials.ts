import type { Token } from '../core/options.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { Operation, SecurityScheme } from './table.ts';

/** For HTTP Basic. */
export interface Login {
  username: string;
  password: string;
}

export interface CredentialOptions<Scheme extends string> {
  /** A bearer token, an OAuth access token or an API key. It is sent in the way that each operation asks for. */
  token?: Token | undefined;
  /** For HTTP Basic. */
  basic?: Login | undefined;
  /** By the name of a security scheme in the document, for an API that takes more than one secret. */
  credentials?: { [Name in Scheme]?: Token | Login | undefined } | undefined;
}

/** One secret and its place in a request. */
export interface Credential {
  in: 'header' | 'query' | 'cookie';
  name: string;
  value: string;
  /** The forms in which a server might quote it. */
  secrets: string[];
}

type Given = [option: string, secret: Token | Login];

const BEARER: SecurityScheme = { type: 'bearer' };
const BASIC: SecurityScheme = { type: 'basic' };
/** Where `token` goes if an operation gives a choice. A query comes late, since servers log it. */
const TOKEN_PLACES = ['bearer', 'authorization', 'header', 'cookie', 'query', 'basic'];

const rankOf = ({ type, name }: SecurityScheme): number =>
  TOKEN_PLACES.indexOf(type === 'header' && name?.toLowerCase() === 'authorization' ? 'authorization' : type);

/** Checks the options, and gives what to send with an operation. With no secret that fits, that is nothing. */
export function readCredentials(
  { token, basic, credentials = {} }: CredentialOptions<string>,
  schemes: Record<string, SecurityScheme>,
): (operation: Operation) => Promise<Credential[]> {
  const named = new Map(Object.entries(credentials).filter(([, secret]) => secret !== undefined));
  const unknown = [...named.keys()].find((name) => !Object.hasOwn(schemes, name));
  if (unknown !== undefined) {
    const known = Object.keys(schemes).join(', ') || 'none';
    throw new TurnwiseError(`credentials.${unknown} is not a security scheme of this API. It has: ${known}.`);
  }
  if (typeof token === 'string') cleanSecret('token', token);
  const schemeOf = (name: string) => (Object.hasOwn(schemes, name) && schemes[name]) || BEARER;

  /** The secrets at hand for one set of schemes. `token` stands in for one of them at most. */
  function meet(names: string[]): { found: [SecurityScheme, Given][]; order: number[] } {
    const found: [SecurityScheme, Given][] = [];
    const open: SecurityScheme[] = [];
    for (const name of names) {
      const scheme = schemeOf(name);
      const secret = named.get(name);
      if (secret !== undefined) found.push([scheme, [`credentials.${name}`, secret]]);
      else if (basic && scheme.type === 'basic') found.push([scheme, ['basic', basic]]);
      else open.push(scheme);
    }
    const [forToken] = token === undefined ? [] : open.sort((a, b) => rankOf(a) - rankOf(b));
    if (forToken && token) found.push([forToken, ['token', token]]);
    // What is left open may be in `headers`, so a set that is partly met is still better than none.
    return { found, order: [Number(found.length < names.length), forToken ? rankOf(forToken) : -1] };
  }

  function choose({ scheme, security = scheme ? [[scheme]] : undefined }: Operation): [SecurityScheme, Given][] {
    // Many documents say nothing of security, though their servers ask for it.
    if (!security) return basic ? [[BASIC, ['basic', basic]]] : token ? [[BEARER, ['token', token]]] : [];
    const choices = security.map(meet).filter(({ found }) => found.length > 0);
    const difference = (a: number[], b: number[]) => a.map((one, at) => one - Number(b[at])).find(Boolean) ?? 0;
    return choices.sort((a, b) => difference(a.order, b.order))[0]?.found ?? [];
  }

  return (operation) => Promise.all(choose(operation).map(([scheme, given]) => place(scheme, given)));
}

async function place({ type, name = 'authorization', prefix }: SecurityScheme, given: Given): Promise<Credential> {
  const [option, source] = given;
  const secret = typeof source === 'function' ? await source() : source;
  if (type === 'basic') {
    const login = typeof secret === 'object' ? `${secret.username}:${secret.password}` : cleanSecret(option, secret);
    const encoded = btoa(String.fromCharCode(...new TextEncoder().encode(login.includes(':') ? login : `${login}:`)));
    return { in: 'header', name, value: `Basic ${encoded}`, secrets: [encoded, ...login.split(':')] };
  }
  const clean = cleanSecret(option, secret);
  const word = type === 'bearer' ? 'Bearer' : prefix;
  // A secret that was copied with its word, such as "token abc", is whole already.
  const value = word && !clean.includes(' ') ? `${word} ${clean}` : clean;
  const bare = name.toLowerCase() === 'authorization' ? clean.replace(/^\S+ +/, '') : clean;
  return { in: type === 'bearer' ? 'header' : type, name, value, secrets: [bare, encodeURIComponent(bare)] };
}

/** Tidies a secret as it comes from a file or a dashboard. No message here may quote it. */
function cleanSecret(option: string, secret: unknown): string {
  const clean = typeof secret === 'string' ? secret.trim() : '';
  if (!clean) throw new TurnwiseError(`${option} is empty. Give a string or a function that returns one, or omit it.`);
  if (/[^ -~]/.test(clean)) {
    throw new TurnwiseError(`${option} has a line break or a non-ASCII character in it. Copy it again.`);
  }
  return clean;
}
