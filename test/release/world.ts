import { client } from '../../packages/server/test/support/client.ts';
import { callersOf, ok } from '../durability/support/callers.ts';

/** What only the world's own settings explain: its script, tools, actor, tenant, value keys and family. */
export async function signsOfWorld({ url, config }: { url: string; config: unknown }): Promise<unknown> {
  const { soat, elva, domus } = callersOf(config);
  const velents = (token: string, path: string) => client(`${url}/velents`, token)('GET', path);
  const id = await soat.open();
  await ok(soat.add(id, 'Where is my order?', { actor_id: 'ada' }));
  await ok(soat.call('POST', `/conversations/${id}/generate`, { agent_id: 'clerk' }));
  const turn = await ok(
    elva.send(await elva.open({ agentId: '3f1c2a9e-5b7d-4c11-9e42-7a6b8c0d1e2f' }), '/call opening_hours'),
  );
  const { userId: user_id, familyId: family_id } = domus.tenant;
  const context = await ok(
    domus.call('POST', '/voice-agent/agent-context', { user_id, family_id, timezone: 'Europe/Lisbon' }),
  );
  const steady = (key: string, value: unknown) => (/(_at|time|date)$/i.test(key) ? undefined : value);
  const signs = {
    soat: (await soat.list(id)).data.map(({ content }: any) => content),
    actors: await ok(soat.call('GET', `/conversations/${id}/actors`)),
    elva: [turn.message.content, turn.toolCalls],
    values: await ok(velents('the-delivery-assistants-token', '/Integration/Agent/Values')),
    tenant: await ok(velents('the-help-desks-token', '/Company/TenantAuth/me')),
    refusals: [
      (await velents('the-readers-token', '/Company/TenantAuth/me')).status,
      (await velents('the-old-help-desks-token', '/Company/TenantAuth/me')).status,
    ],
    family: context.data.environment.family_info.roles.map(({ role_nickname, birthday }: any) => [
      role_nickname,
      birthday,
    ]),
    brief: context.data.environment.user_brief,
  };
  return JSON.parse(JSON.stringify(signs, steady));
}
