import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import type { Api, ApiTypes, Credential } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Scenario } from '../engine/scenario.ts';
import { requests } from '../engine/shared-rules.ts';
import type { Trial } from '../engine/trial.ts';
import { tokenFor } from '../engine/wire-request.ts';
import { Workbench } from './workbench.ts';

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

/** The ordinary request with each kind of credential. */
export function credentialRequests(api: Api, operation: Operation): Scenario {
  const credentials = [...badCredentials(api), ...api.credentials].filter(
    ({ appliesTo }) => appliesTo?.(operation) ?? true,
  );
  return {
    id: `${operation.id}/credentials`,
    rules: [...new Set(credentials.map(({ rule }) => rule))],
    async run(t) {
      const bench = new Workbench(t, operation);
      let wideOpen = false;
      for (const [index, { label, rule, outcome, call }] of credentials.entries()) {
        // An operation that lets anyone in would break every other rule about credentials too.
        if (wideOpen && outcome !== 'accepted') continue;
        await bench.probe(label, [rule], async () => {
          const change = call(t, operation);
          const ordinary = await bench.ordinary();
          const body = isObject(change.body) ? { ...(ordinary.body as object), ...change.body } : ordinary.body;
          const request = { ...ordinary, ...change, body, headers: { ...ordinary.headers, ...change.headers } };
          const judge = (exchange: Exchange): void => {
            const { ok, status } = exchange;
            if (outcome === 'accepted') {
              t.check(rule, ok, {
                message: `${operation.id} answered ${status} to ${label}.`,
                operation: operation.id,
              });
            } else if (!t.refused(rule, exchange, `a request with ${label}`, outcome)) {
              wideOpen = rule === requests.credentialsRequired;
            }
          };
          const about = outcome === 'accepted' ? undefined : 'credentials';
          if (index === 0) await bench.sendWatched({ ...request, about }, 0, judge);
          else judge(await bench.send({ ...request, about }));
        });
      }
    },
  };
}
