import { Refusal, type RequestContext } from '@turnwise/domain';
import { parse as parseCookies } from 'cookie';
import type { SecurityScheme, TableRoute } from './route-table.ts';

/** What a caller sent for one security scheme. Only `authenticate` can tell whether it is good. */
export interface Credential {
  /** The key, or what follows the scheme's name in the Authorization header. */
  token: string;
  /** Of HTTP Basic. */
  username?: string;
  password?: string;
  /** The scopes that the operation asks for. */
  scopes: string[];
}

/** By the scheme's name in the document. Empty for an operation that is open to all. */
export type Credentials = Partial<Record<string, Credential>>;

type Request = Pick<RequestContext, 'header' | 'url'>;

/** The credentials of the first security requirement that a request meets. It throws a 401 if it meets none. */
export function credentialsOf(
  { security, requirements = security.map((name) => ({ [name]: [] })) }: Pick<TableRoute, 'security' | 'requirements'>,
  schemes: Record<string, SecurityScheme>,
  request: Request,
): Credentials {
  const demanding = requirements.filter((requirement) => Object.keys(requirement).length > 0);
  // A scheme that the document names and never defines is taken for the commonest kind.
  const schemeOf = (name: string): SecurityScheme => schemes[name] ?? { type: 'http', scheme: 'bearer' };
  for (const requirement of demanding) {
    const found = Object.entries(requirement).map(([name, scopes]) => {
      const sent = read(schemeOf(name), request);
      return [name, sent && { ...sent, scopes }] as const;
    });
    if (found.every(([, credential]) => credential)) return Object.fromEntries(found);
  }
  if (demanding.length === 0 || demanding.length < requirements.length) return {};

  const choices = demanding.map((requirement) => Object.keys(requirement).map(schemeOf));
  const ways = new Set(choices.map((together) => together.map(describe).join(' and ')));
  const challenges = [...new Set(choices.flat().flatMap(challengeOf))].join(', ');
  const headers: Record<string, string> = challenges ? { 'www-authenticate': challenges } : {};
  throw new Refusal(401, `This operation needs ${[...ways].join(', or ')}.`, { headers });
}

function read(scheme: SecurityScheme, { header, url }: Request): Omit<Credential, 'scopes'> | undefined {
  // The TLS server, or the proxy in front of it, has checked the certificate.
  if (scheme.type === 'mutualTLS') return { token: '' };
  if (scheme.type === 'apiKey') {
    const { name = '' } = scheme;
    const places = {
      header: () => header(name),
      query: () => url().searchParams.get(name),
      cookie: () => parseCookies(header('cookie') ?? '')[name],
    };
    const token = places[scheme.in ?? 'header']();
    return token ? { token } : undefined;
  }

  const [, word = '', token] = /^(\S+) +(\S.*)$/.exec(header('authorization') ?? '') ?? [];
  if (!token || word.toLowerCase() !== wordOf(scheme).toLowerCase()) return undefined;
  if (wordOf(scheme) !== 'Basic') return { token };
  const [, username, password] = /^([^:]*):(.*)$/s.exec(Buffer.from(token, 'base64').toString()) ?? [];
  return username === undefined ? undefined : { token, username, password };
}

/** The word that starts the Authorization header. */
const wordOf = ({ scheme = 'bearer' }: SecurityScheme): string =>
  scheme.toLowerCase().replace(/^./, (letter) => letter.toUpperCase());

function describe(scheme: SecurityScheme): string {
  if (scheme.type === 'mutualTLS') return 'a client certificate';
  if (scheme.type !== 'apiKey') return `the header "Authorization: ${wordOf(scheme)} …"`;
  return `the ${scheme.in === 'query' ? 'query parameter' : (scheme.in ?? 'header')} "${scheme.name}"`;
}

function challengeOf(scheme: SecurityScheme): string[] {
  if (scheme.type === 'apiKey' || scheme.type === 'mutualTLS') return [];
  return [wordOf(scheme) === 'Basic' ? 'Basic realm="API"' : wordOf(scheme)];
}
