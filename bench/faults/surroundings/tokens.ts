import type { RawRequest, Surrounding } from './surrounding.ts';

const LIFETIME = 200;

function withToken(request: RawRequest, from: string, to: string): RawRequest {
  const headers = Object.entries(request.headers).map(([name, value]) => [name, value.replace(from, to)]);
  return { ...request, headers: Object.fromEntries(headers) };
}

const carries = ({ headers }: RawRequest, token: string): boolean =>
  Object.values(headers).some((value) => value.includes(token));

export const tokens: Surrounding[] = [
  {
    id: 'token-expires',
    does: `The first tenant's token expires after ${LIFETIME} requests, and the config has no way to renew it.`,
    lossless: false,
    ends: true,
    hop(site) {
      const [tenant] = site.target.tenants;
      const token: string = tenant.token ?? tenant.supportToken;
      // The refusal is the server's own, since it is shown a token that it no longer takes.
      const dead: string = tenant.expiredToken ?? tenant.revokedToken;
      let requests = 0;
      return (request, next) => {
        if (++requests <= LIFETIME || !carries(request, token)) return next();
        site.acted();
        return next(withToken(request, token, dead));
      };
    },
  },
];
