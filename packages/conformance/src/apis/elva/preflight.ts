import { randomUUID } from 'node:crypto';
import { type Call, isObject, type PreflightContext, type RuleResponse } from '../../packs/authoring.ts';

type Context = PreflightContext<'elva'>;

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const agents = [
  ['token', 'agentId'],
  ['token', 'listenerAgentId'],
  ['noCreditsToken', 'noCreditsAgentId'],
] as const;

export async function preflight(t: Context, tenant: number): Promise<void> {
  const given = t.tenant(tenant);
  if (tenant === 1 && given.agentId === t.tenant().agentId)
    t.misconfigured('agentId', "is the first tenant's too. The isolation rules need two separate companies.");
  const path = { conversationId: given.orphanConversationId ?? randomUUID() };
  if (t.limits.readOnly) {
    // With nothing to read, the only sign that the API took the key is a 404 that a request without a key does not get.
    return void (await t.verifyCredential('token', [['getConversation', { path }]], async ([answer]) => {
      if (answer?.status !== 404 || !isObject(answer.body)) return;
      const keyless = t.api.getConversation({ path, headers: { authorization: null }, unjudged: true });
      if ((await keyless.response()).status !== 404) t.skip('The run is read-only.');
    }));
  }

  for (const [key, field] of agents) {
    const { [key]: token, [field]: agentId } = given;
    if (!token || !agentId) continue;
    // A 404 may mean a wrong agent or a wrong URL. Only the API itself answers 400 to an empty body.
    const bodies = [{ agentId, metadata: { run: t.unique() } }, {}];
    let refusal: RuleResponse | undefined;
    const calls = bodies.map((body): Call<'elva'> => ['createConversation', { token, body }]);
    await t.verifyCredential(key, calls, (answers) => ([refusal] = answers));
    if (refusal?.status === 404 || (refusal?.status === 400 && !uuid.test(agentId))) {
      const answer = `createConversation answered ${refusal.status}${t.quote(refusal)}`;
      t.misconfigured(field, `is not an agent of the company that owns ${key}: ${answer}. Give the agent's UUID.`);
    }
  }

  if (!given.orphanConversationId) return;
  // It counts as wrong only if both operations disown it. One alone may be at fault itself.
  const request = { tenant, path, unjudged: true };
  const isUnknown = ({ status }: RuleResponse): boolean => status === 403 || status === 404;
  const read = await t.api.getConversation(request).response();
  const send = () => t.api.sendMessage({ ...request, body: { message: 'Say hello.' } }).response();
  if (isUnknown(read) && isUnknown(await send())) {
    const why = `is not a conversation of the company: getConversation answered ${read.status}. Correct it, or remove it.`;
    t.misconfigured('orphanConversationId', why);
  }
}
