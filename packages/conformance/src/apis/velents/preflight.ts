import { type Call, isObject, type PreflightContext, valueAt, values } from '../../packs/authoring.ts';
import { abilities, hasBody, support } from './context.ts';
import { sparingly, subjectOf, toTicket } from './tickets/ticket.ts';

export async function preflight(t: PreflightContext<'velents'>, tenant: number): Promise<void> {
  const { agentToken, supportToken, spareSupportTokens = [], tokensWithout = {}, categoryId } = t.tenant(tenant);
  const verify = (field: string, request = {}, reads: Call<'velents'>[0][] = ['getTenant', 'listTickets']) =>
    t.verifyCredential(
      field,
      reads.map((read) => [read, request]),
    );
  if (!agentToken && !supportToken)
    t.misconfigured('supportToken', 'is missing, and so is agentToken. Set at least one of them.');
  if (agentToken) await verify('agentToken', {}, ['getAgent', 'getAgentValues']);
  const me = supportToken && (await verify('supportToken', { token: supportToken }));
  for (const [index, token] of spareSupportTokens.entries()) await verify(`spareSupportTokens[${index}]`, { token });
  for (const [ability, token] of Object.entries(tokensWithout)) await verify(`tokensWithout.${ability}`, { token });
  if (!me) return;

  // An ability counts as lacking only if the list and the operation agree. One alone may be at fault itself.
  const listed = valueAt(me.body, ['data', 'abilities']);
  const nothing = values.unknownId('none');
  const idle = { tenant, path: { public_id: nothing, Conversation: nothing }, unjudged: true, invalid: true };
  for (const operation of support.filter((one) => Array.isArray(listed) && !listed.includes(abilities[one]))) {
    await t.attempt(async () => {
      const { status } = await t.send(operation, { ...idle, body: hasBody(operation) ? {} : undefined }).response();
      const why = `lacks the ability ${abilities[operation]}. Give a token that has all six.`;
      if (status === 403) t.misconfigured('supportToken', why);
    });
  }

  if (categoryId === undefined) return;
  // Only a new ticket can tell. It is the one that the derived requests would have made anyway.
  await sparingly(t, 'bench', tenant, async () => {
    const body = { subject: subjectOf(t), category_id: categoryId };
    const answer = await t.api.createTicket({ tenant, body, unjudged: true }).response();
    const errors = valueAt(answer.body, ['errors']);
    if (answer.status === 422 && isObject(errors) && Object.keys(errors).join() === 'category_id') {
      const why = `is not a category of the tenant: createTicket answered 422${t.quote(answer)}. Correct it, or remove it.`;
      t.misconfigured('categoryId', why);
    }
    return answer.ok ? toTicket(t, answer) : t.stop();
  });
}
