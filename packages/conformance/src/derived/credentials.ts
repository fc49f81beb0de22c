import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import type { Api, ApiTypes, Credential } from '../engine/api.ts';
import { requests } from '../engine/shared-rules.ts';
import type { Trial } from '../engine/trial.ts';
import { tokenFor } from '../engine/wire-request.ts';
import type { Probe } from './workbench.ts';

/** A real token with one character near its end changed. It passes every check but the last one. */
export function alteredToken<A extends ApiTypes>(t: Trial<A>, token: string): string {
  // The last characters of base64 may be padding, or have bits that mean nothing.
  const at = Math.max(0, token.length - 5);
  const altered = token.slice(0, at) + (token[at] === '1' ? '2' : '1') + token.slice(at + 1);
  return t.session.secrets.derive(token, 'ALTERED', altered);
}

/** A real JWT's claims under the algorithm "none". */
export function unsignedToken<A extends ApiTypes>(t: Trial<A>, jwt: string): string {
  const header = Buffer.from('{"alg":"none","typ":"JWT"}').toString('base64url');
  return t.session.secrets.derive(jwt, 'UNSIGNED', `${header}.${jwt.split('.')[1] ?? ''}.`);
}

function badCredentials(api: Api): Credential<ApiTypes>[] {
  const refused = { rule: requests.credentialsRequired, outcome: api.refusals.credentials };
  return [
    { ...refused, label: 'no credentials', call: () => ({ headers: { authorization: null } }) },
    { ...refused, label: 'a malformed token', call: () => ({ token: 'not-a-token' }) },
    {
      ...refused,
      label: 'an unknown token',
      call: (t, operation) => ({ token: alteredToken(t, tokenFor(api, t.target, operation)) }),
    },
  ];
}

/** The ordinary request with each kind of credential: those that must be accepted, or those that must not. */
export function credentialRequests(api: Api, operation: Operation, accepted: boolean): Probe[] {
  const applies = ({ appliesTo, outcome }: Credential<ApiTypes>): boolean =>
    (outcome === 'accepted') === accepted && (appliesTo?.(operation) ?? true);
  return [...badCredentials(api), ...api.credentials].filter(applies).map(({ label, rule, outcome, call }) => ({
    label,
    rules: [rule],
    async run(t, bench) {
      // An operation that lets anyone in, or nobody, would break every other rule about credentials too.
      const obstacle = accepted ? bench.broken : bench.wideOpen;
      if (obstacle) throw obstacle;
      const change = call(t, operation);
      if (accepted) bench.afford();
      const ordinary = await bench.ordinary();
      const body = isObject(change.body) ? { ...(ordinary.body as object), ...change.body } : ordinary.body;
      const request = { ...ordinary, ...change, body, headers: { ...ordinary.headers, ...change.headers } };
      if (outcome === 'accepted') {
        const answer = await bench.send(request);
        t.check(rule, answer.ok, {
          message: `${operation.id} answered ${t.session.describe(answer)} to ${label}.`,
          operation: operation.id,
        });
        return;
      }
      await bench.sendWatched({ ...request, about: 'credentials' }, 0, (exchange) => {
        const refused = t.refused(rule, exchange, `a request with ${label}`, outcome);
        if (!refused && rule === requests.credentialsRequired) bench.wideOpen = t.blocked();
      });
    },
  }));
}
