import { expect, test } from 'vitest';
import { DISPATCH, PHONE, receiver, TICKETS, velentsDeployment, worldFile } from './deployment.ts';

const token = 'an-agent-token-for-tests';

async function agentWith(settings: object) {
  const { as } = await velentsDeployment({
    world: worldFile({ id: 7, name: 'Corner Shop', agents: [{ id: 4, token, ...settings }] }),
  });
  return as(token);
}

test('an agent shows its settings, and uses only its channels', async () => {
  const agent = await agentWith({ name: 'Mona', channelIds: [3], valueKeys: ['order'] });
  expect((await agent('GET', '/Integration/Agent')).body.data).toEqual({
    id: 4,
    public: 'corner_shop_Agent_4',
    name: 'Mona',
    channel_ids: [3],
  });
  expect((await agent('GET', '/Integration/Agent/Values')).body.data).toEqual(['order']);
  expect((await agent('POST', DISPATCH, { channel_id: 2, phone: PHONE })).body.errors.channel_id[0]).toMatch(
    /3 \(voice\)/,
  );
  expect((await agent('POST', DISPATCH, { channel_id: 3, phone: PHONE })).status).toBe(202);
});

test('no cell of the template can become a formula', async () => {
  const agent = await agentWith({ valueKeys: ['=1+1', '+a', '-b', '@c', '＝d', 'e,=f', 'g;=h', 'i"\n=j', 'اسم'] });
  const { text, headers } = await agent('GET', '/Integration/Agent/CsvFile');
  expect(headers.get('content-type')).toMatch(/^text\/csv/);
  expect(text).toBe(`phone,'=1+1,'+a,'-b,'@c,'＝d,"e,=f","g;=h","i""\n=j",اسم\r\n`);
});

test('a script is played with the values, and a fact that is known already is no update', async () => {
  const exchange = { customer: 'Yes', agent: '{count} {constructor}', extracted: { sure: true } };
  const agent = await agentWith({ script: { greeting: 'Hi {name}', exchanges: [exchange, exchange] } });
  const hook = await receiver();
  await agent('POST', DISPATCH, {
    channel_id: 2,
    phone: PHONE,
    values: { name: '$&', count: 2 },
    webhook: { link: hook.url },
  });
  await hook.ended();
  expect(hook.types()).toEqual(['onStarted', 'onMessage', 'onUpdate', 'onMessage', 'onEnded']);
  const lines = hook.accepted.at(-1).result.history.map(({ message }: any) => message);
  expect(lines).toEqual(['Hi $&', 'Yes', '2 {constructor}', 'Yes', '2 {constructor}']);
});

test('an empty world still gets a config that works', async () => {
  const { one, two, as, config, dispatch } = await velentsDeployment({ world: worldFile() });
  expect(config.sandboxPhone).toMatch(/^\+1\d{3}55501\d\d$/);
  expect(new Set(one.spareSupportTokens).size).toBeGreaterThanOrEqual(6);
  expect((await dispatch()).status).toBe(202);
  const create = async (token: string, category_id: number) =>
    (await as(token)('POST', TICKETS, { subject: 's', category_id })).status;
  expect(await create(one.spareSupportTokens[5], one.categoryId)).toBe(201);
  expect(await create(two.supportToken, two.categoryId)).toBe(201);
  expect(await create(two.supportToken, one.categoryId)).toBe(422);
});

test.each([
  [{ agents: [{ id: 1, token }], supportTokens: [{ token }] }, /must be unique/],
  [{ agents: [{ id: 1, valueKeys: ['Phone'] }] }, /cannot be phone/],
  [{ supportTokens: [{ token, abilities: ['Tickets-Lst'] }] }, /Tickets-List/],
])('a faulty world is refused: %j', async (tenant, message) => {
  await expect(velentsDeployment({ world: worldFile({ id: 1, ...tenant }) })).rejects.toThrow(message);
});
