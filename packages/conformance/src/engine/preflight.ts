import { UserError } from '@turnwise/files';
import { isObject } from '../contract/json.ts';
import type { Call, Exchange } from './exchange.ts';
import { outlineOf } from './link.ts';
import { diagnose, isPage, quote } from './preflight-diagnosis.ts';
import type { Trial } from './trial.ts';

export { genericPreflight } from './generic-preflight.ts';
export { quote };

/** Ends the run with exit code 2, because a tenant's field in the config is wrong. */
export function misconfigured(t: Trial, tenant: number, field: string, why: string): never {
  const { api, secrets } = t.session;
  throw new UserError(secrets.hideText(`apis.${api.name}.tenants[${tenant}].${field} ${why}`));
}

/**
 * Makes sure that the API is at the URL and accepts a credential. One good answer is enough, so that a fault in
 * another operation is left to be a finding. `calls` change nothing, and a working target refuses none of them with
 * 401 or 403. Returns the good answer. If there is none, `explain` may name the cause first, for an API that has
 * other ways to refuse.
 */
export async function verifyCredential(
  t: Trial,
  tenant: number,
  field: string,
  all: [string, Call][],
  explain?: (answers: Exchange[]) => Promise<void>,
): Promise<Exchange> {
  const offered = all.filter(([operation]) => t.session.offers(operation));
  const calls = offered.length > 0 ? offered : all;
  const answers: Exchange[] = [];
  const proof = await findProof(t, tenant, field, calls, answers, explain);
  const own = t.session.api.control?.();
  const { token } = proof.call;
  const controls = (own ? [own] : calls).map(([operation, call]) => ({ operation, call: { tenant, token, ...call } }));
  for (const { operation, call } of own ? controls : [])
    answers.push(await t.call(operation, { ...call, unjudged: true }));
  t.session.client.link.trust(
    `tenants[${tenant}].${field}`,
    proof,
    controls.map((control) => {
      const seen = answers.findLast(({ operation }) => operation.id === control.operation);
      return { ...control, usual: seen && seen.status !== 401 && !isForeign(seen) ? outlineOf(seen) : undefined };
    }),
  );
  return proof;
}

const isForeign = ({ interference }: Exchange): boolean => interference !== undefined && interference !== 'error-page';

async function findProof(
  t: Trial,
  tenant: number,
  field: string,
  calls: [string, Call][],
  answers: Exchange[],
  explain?: (answers: Exchange[]) => Promise<void>,
): Promise<Exchange> {
  for (const [operation, call] of calls) {
    let exchange = await t.call(operation, { tenant, ...call, unjudged: true });
    // The client does not repeat a write that may have acted, but one that is lost says nothing about the credential.
    for (let tries = 1; tries < 3 && isForeign(exchange) && exchange.operation.method !== 'GET'; tries++) {
      exchange = await t.call(operation, { tenant, ...call, unjudged: true });
    }
    if (isFromApi(exchange) && ![401, 403].includes(exchange.status) && exchange.ok) return exchange;
    answers.push(exchange);
    if (exchange.failure?.kind === 'timeout') break;
  }
  await explain?.(answers);
  const refusal = answers.find((answer) => [401, 403].includes(answer.status) && !isPage(answer));
  if (refusal) {
    const { operation } = refusal;
    misconfigured(
      t,
      tenant,
      field,
      `was refused: ${operation.id} answered ${t.session.describe(refusal)}${quote(refusal)}. Give one that is valid at ${t.target.url}.`,
    );
  }
  const plausible = answers.find((answer) => isFromApi(answer) && answer.status !== 404 && answer.status < 502);
  if (plausible) return plausible;
  const { api, secrets } = t.session;
  const settings = { url: `apis.${api.name}.url`, headers: `apis.${api.name}.headers` };
  throw new UserError(secrets.hideText(diagnose(answers[0] as Exchange, settings, `the ${api.name} API`)));
}

function isFromApi(exchange: Exchange): boolean {
  const { failure, status, body } = exchange;
  return !failure && (status < 300 || status >= 400) && (isObject(body) || Array.isArray(body));
}
