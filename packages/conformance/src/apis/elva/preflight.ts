import { randomUUID } from 'node:crypto';
import { isObject } from '../../contract/json.ts';
import { misconfigured, quote, verifyCredential } from '../../engine/preflight.ts';
import type { ElvaTrial } from './types.ts';

type AgentField = 'agentId' | 'noCreditsAgentId' | 'listenerAgentId';

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export async function preflight(t: ElvaTrial, tenant: number): Promise<void> {
  const given = t.tenant(tenant);
  if (tenant === 1 && given.agentId === t.tenant().agentId)
    misconfigured(t, 1, 'agentId', "is the first tenant's too. The isolation rules need two separate companies.");
  if (t.readOnly) return verifyByReading(t, tenant);

  await verifyAgent(t, tenant, 'token', 'agentId');
  await verifyAgent(t, tenant, 'token', 'listenerAgentId');
  await verifyAgent(t, tenant, 'noCreditsToken', 'noCreditsAgentId');
  if (!given.orphanConversationId) return;
  // It counts as wrong only if both operations disown it. One alone may be at fault itself.
  const call = { tenant, path: { conversationId: given.orphanConversationId }, unjudged: true };
  const isUnknown = ({ status }: { status: number }): boolean => status === 403 || status === 404;
  const read = await t.call('getConversation', call);
  if (isUnknown(read) && isUnknown(await t.call('sendMessage', { ...call, body: { message: 'Say hello.' } }))) {
    const why = `is not a conversation of the company: getConversation answered ${read.status}. Correct it, or remove it.`;
    misconfigured(t, tenant, 'orphanConversationId', why);
  }
}

async function verifyAgent(
  t: ElvaTrial,
  tenant: number,
  key: 'token' | 'noCreditsToken',
  field: AgentField,
): Promise<void> {
  const { [key]: token, [field]: agentId } = t.tenant(tenant);
  if (!token || !agentId) return;
  const create = { token, body: { agentId, metadata: { run: t.mark() } } };
  // A 404 may mean a wrong agent or a wrong URL. Only the API itself answers 400 to an empty body.
  let refusal: Awaited<ReturnType<typeof verifyCredential>> | undefined;
  await verifyCredential(
    t,
    tenant,
    key,
    [
      ['createConversation', create],
      ['createConversation', { token, body: {} }],
    ],
    async ([first]) => {
      refusal = first;
    },
  );
  if (refusal?.status === 404 || (refusal?.status === 400 && !uuid.test(agentId))) {
    const answer = `createConversation answered ${refusal.status}${quote(refusal)}`;
    misconfigured(
      t,
      tenant,
      field,
      `is not an agent of the company that owns ${key}: ${answer}. Give the agent's UUID.`,
    );
  }
}

/** With nothing to read, the only sign that the API took the key is a 404 that a request without a key does not get. */
async function verifyByReading(t: ElvaTrial, tenant: number): Promise<void> {
  const path = { conversationId: t.tenant(tenant).orphanConversationId ?? randomUUID() };
  await verifyCredential(t, tenant, 'token', [['getConversation', { path }]], async ([answer]) => {
    if (answer?.status !== 404 || !isObject(answer.body)) return;
    const keyless = await t.call('getConversation', { path, headers: { authorization: null }, unjudged: true });
    if (keyless.status !== 404) t.skip('The run is read-only.');
  });
}
