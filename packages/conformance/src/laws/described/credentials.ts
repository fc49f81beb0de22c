import type { Operation } from '../../contract/contract.ts';
import { isObject } from '../../contract/json.ts';
import type { Api, Credential } from '../../engine/api.ts';
import { forgedToken } from '../../engine/forged-token.ts';
import { requests } from '../../engine/shared-rules.ts';
import { tokenFor } from '../../engine/wire-request.ts';
import type { Probe } from './bench.ts';

function badCredentials(api: Api, operation: Operation): Credential[] {
  const refused = { rule: requests.credentialsRequired, outcome: api.refusals.credentials };
  if (api.generic) {
    const ways = { 'no credentials': 'none', 'a credential that is nobody’s': 'wrong' } as const;
    const asked = operation.secured ? Object.entries(ways) : [];
    return asked.map(([label, credentials]) => ({ ...refused, label, call: () => ({ credentials }) }));
  }
  return [
    { ...refused, label: 'no credentials', call: () => ({ headers: { authorization: null } }) },
    { ...refused, label: 'a malformed token', call: () => ({ token: 'not-a-token' }) },
    {
      ...refused,
      label: 'an unknown token',
      call: ({ session, target }) => ({ token: forgedToken(session.secrets, tokenFor(api, target, operation)) }),
    },
  ];
}

/** The ordinary request with each kind of credential: those that must be accepted, or those that must not. */
export function credentialRequests(api: Api, operation: Operation, accepted: boolean): Probe[] {
  const applies = ({ appliesTo, outcome }: Credential): boolean =>
    (outcome === 'accepted') === accepted && (appliesTo?.(operation) ?? true);
  return [...badCredentials(api, operation), ...api.credentials]
    .filter(applies)
    .map(({ label, rule, outcome, call }) => ({
      label,
      rules: [rule],
      async run(bench) {
        const { t } = bench;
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
