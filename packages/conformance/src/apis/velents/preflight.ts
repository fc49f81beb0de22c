import { isObject, valueAt } from '../../contract/json.ts';
import type { Call } from '../../engine/exchange.ts';
import { misconfigured, quote, verifyCredential } from '../../engine/preflight.ts';
import { unknownId } from '../../values/unknown-id.ts';
import { abilities, type SupportOperation } from './operations.ts';
import { sparingly, subjectOf, toTicket } from './tickets/ticket.ts';
import type { VelentsTrial } from './types.ts';

export async function preflight(t: VelentsTrial, tenant: number): Promise<void> {
  const { agentToken, supportToken, spareSupportTokens = [], tokensWithout = {}, categoryId } = t.tenant(tenant);
  if (!agentToken && !supportToken) {
    misconfigured(t, tenant, 'supportToken', 'is missing, and so is agentToken. Set at least one of them.');
  }
  if (agentToken) {
    await verifyCredential(t, tenant, 'agentToken', [
      ['getAgent', {}],
      ['getAgentValues', {}],
    ]);
  }
  const verify = (field: string, token: string) =>
    verifyCredential(t, tenant, field, [
      ['getTenant', { token }],
      ['listTickets', { token }],
    ]);
  const me = supportToken && (await verify('supportToken', supportToken));
  for (const [index, token] of spareSupportTokens.entries()) await verify(`spareSupportTokens[${index}]`, token);
  for (const [ability, token] of Object.entries(tokensWithout)) await verify(`tokensWithout.${ability}`, token);
  if (!me) return;
  await verifyAbilities(t, tenant, valueAt(me.body, ['data', 'abilities']));
  if (categoryId !== undefined) await verifyCategory(t, tenant, categoryId);
}

/** An ability counts as lacking only if the list and the operation agree. One alone may be at fault itself. */
async function verifyAbilities(t: VelentsTrial, tenant: number, listed: unknown): Promise<void> {
  if (!Array.isArray(listed)) return;
  const nothing = unknownId('none');
  const idle: Call = { tenant, path: { public_id: nothing, Conversation: nothing }, unjudged: true };
  for (const [operation, ability] of Object.entries(abilities) as [SupportOperation, string][]) {
    if (listed.includes(ability)) continue;
    await t.attempt(async () => {
      const body = operation === 'createTicket' || operation === 'sendMessage' ? {} : undefined;
      if ((await t.call(operation, { ...idle, body, invalid: true })).status !== 403) return;
      misconfigured(t, tenant, 'supportToken', `lacks the ability ${ability}. Give a token that has all six.`);
    });
  }
}

/** Only a new ticket can tell. It is the one that the derived requests would have made anyway. */
async function verifyCategory(t: VelentsTrial, tenant: number, id: number): Promise<void> {
  await sparingly(t, 'bench', tenant, async () => {
    const body = { subject: subjectOf(t), category_id: id };
    const answer = await t.call('createTicket', { tenant, body, unjudged: true });
    const errors = valueAt(answer.body, ['errors']);
    if (answer.status === 422 && isObject(errors) && Object.keys(errors).join() === 'category_id') {
      const why = `is not a category of the tenant: createTicket answered 422${quote(answer)}. Correct it, or remove it.`;
      misconfigured(t, tenant, 'categoryId', why);
    }
    return answer.ok ? toTicket(t, answer) : t.stop();
  });
}
