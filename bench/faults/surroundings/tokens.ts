import { randomBytes } from 'node:crypto';
import { jsonPage, whole } from './responses.ts';
import type { Hop, RawRequest, RawResponse, Site, Surrounding } from './surrounding.ts';

const LIFETIME = 200;
const ISSUER = '/oauth/token';

function withToken(request: RawRequest, from: string, to: string): RawRequest {
  const headers = Object.entries(request.headers).map(([name, value]) => [name, value.replace(from, to)]);
  return { ...request, headers: Object.fromEntries(headers) };
}

const carries = ({ headers }: RawRequest, token: string): boolean =>
  Object.values(headers).some((value) => value.includes(token));

/** The first tenant's usual token, and one that the server no longer takes, so that a refusal is the server's own. */
function tokensOf({ target }: Site) {
  const [tenant] = target.tenants;
  const field = tenant.token === undefined ? 'supportToken' : 'token';
  const dead: string = tenant.expiredToken ?? tenant.revokedToken;
  return { tenant, field, live: tenant[field] as string, dead };
}

interface Issuer {
  /** What the config says, given the issuer's URL. */
  source(url: string): object;
  answer(request: RawRequest, issue: () => string): RawResponse;
}

/** A gateway that issues short-lived tokens, and swaps each for the server's own. */
function renewable({ source, answer }: Issuer): (site: Site) => Hop {
  return (site) => {
    const { tenant, field, live, dead } = tokensOf(site);
    tenant[`${field}From`] = source(site.url + ISSUER);
    const expiries = new Map<string, number>();
    let requests = 0;
    function issue(): string {
      const token = live.slice(0, -8) + randomBytes(4).toString('hex');
      expiries.set(token, requests + LIFETIME);
      return token;
    }
    return async (request, next) => {
      if (request.url === ISSUER) return answer(request, issue);
      requests++;
      const [token, expiry] = [...expiries].find(([issued]) => carries(request, issued)) ?? [];
      if (token === undefined || expiry === undefined) return next();
      if (requests > expiry) site.acted();
      return next(withToken(request, token, requests > expiry ? dead : live));
    };
  };
}

const client = { clientId: 'suite', clientSecret: 'secret-of-the-suite' };

/** RFC 6749 lets a client prove itself by Basic authentication or in the form. */
function isClient({ headers, body }: RawRequest): boolean {
  const form = new URLSearchParams(String(body));
  const basic = /^Basic (.+)/.exec(headers.authorization ?? '')?.[1];
  const given = basic ? atob(basic) : `${form.get('client_id')}:${form.get('client_secret')}`;
  return form.get('grant_type') === 'client_credentials' && given === `${client.clientId}:${client.clientSecret}`;
}

export const tokens: Surrounding[] = [
  {
    id: 'token-expires',
    does: `The first tenant's token expires after ${LIFETIME} requests, and the config has no way to renew it.`,
    lossless: false,
    ends: true,
    hop(site) {
      const { live, dead } = tokensOf(site);
      let requests = 0;
      return (request, next) => {
        if (++requests <= LIFETIME || !carries(request, live)) return next();
        site.acted();
        return next(withToken(request, live, dead));
      };
    },
  },
  {
    id: 'token-from-command',
    does: `Each token lasts ${LIFETIME} requests, and the config names a command that prints a new one.`,
    lossless: true,
    hop: renewable({
      source: (url) => ({ command: `curl --silent --noproxy '*' ${url}` }),
      answer: (_, issue) => whole(200, {}, `${issue()}\n`),
    }),
  },
  {
    id: 'token-from-oauth',
    does: `Each token lasts ${LIFETIME} requests, and the config has OAuth client credentials.`,
    lossless: true,
    hop: renewable({
      source: (tokenUrl) => ({ oauth: { tokenUrl, ...client } }),
      answer: (request, issue) =>
        isClient(request)
          ? jsonPage(200, {}, { access_token: issue(), token_type: 'Bearer', expires_in: 3600 })
          : jsonPage(401, {}, { error: 'invalid_client' }),
    }),
  },
];
