import { expect, test } from 'vitest';
import { AGENT, elvaServer, KEY, worldFile } from './deployment.ts';

const world = (company: object) => worldFile({ kind: 'scripted' }, company);

test.each([
  [{ keys: [{ token: 'be_short' }] }, /token.*64 hexadecimal/s],
  [{ agents: [{ id: 'clerk' }] }, /id.*UUID/s],
  [{ agents: [{ id: AGENT }, { id: AGENT.toUpperCase() }] }, /must be unique/],
  [{ agents: [{ id: AGENT, providerId: 'modle' }] }, /a provider of its company: model/],
  [{ agents: [{ id: AGENT, tools: [{ name: 'ask' }] }] }, /needs http or result/],
  [{ credits: -1 }, /credits/],
])('a world with %j is refused', async (company, message) => {
  await expect(elvaServer({ world: world(company) })).rejects.toThrow(message);
});

test("the suite gets a world's company, unless its credits are set", async () => {
  expect((await elvaServer({ world: world({}) })).one.token).toBe(KEY);
  const { one, as } = await elvaServer({ world: world({ credits: 5 }) });
  expect(one.token).not.toBe(KEY);
  expect((await as(one.token)('POST', '', { agentId: one.agentId })).status).toBe(201);
});
