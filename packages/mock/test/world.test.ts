import { createMock } from '@turnwise/mock';
import { createSoatMock } from '@turnwise/mock/soat';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { expect, test, vi } from 'vitest';
import { BASE_URL, start, textMessage } from './setup.ts';

const uuid = (last: number) => `aaaaaaaa-0000-4000-8000-00000000000${last}`;
const ELVA_KEY = `be_${'1'.repeat(64)}`;
const canned = { id: 'canned', engine: { kind: 'scripted', script: [{ steps: [{ text: 'It ships today.' }] }] } };
const world = {
  elva: {
    companies: [
      {
        id: 'shop',
        credits: 1,
        keys: [{ token: ELVA_KEY }],
        providers: [canned],
        agents: [{ id: uuid(1).toUpperCase(), providerId: 'canned' }],
      },
    ],
  },
  soat: {
    projects: [
      {
        id: 'shop',
        keys: [{ token: 'sk_shop_secret' }],
        providers: [canned],
        agents: [{ id: 'clerk', providerId: 'canned' }],
      },
    ],
    users: [{ id: 'ada', projectIds: ['shop'] }],
  },
  velents: { tenants: [{ id: 7, name: 'Shop', supportTokens: [{ token: 'support-token-7' }] }] },
  domus: {
    families: [{ id: uuid(2), members: [3, 4, 5].map((last) => ({ userId: uuid(last), nickname: `User ${last}` })) }],
  },
};

test("a world's first tenant gives the credentials, with its credits and its scripts", async () => {
  const { mock, elva, soat, velents, domus } = start({ world });
  expect(mock.elva.credentials).toMatchObject({ token: ELVA_KEY, agentId: uuid(1) });
  expect(mock.soat.credentials).toMatchObject({ token: 'sk_shop_secret', projectId: 'shop', agentId: 'clerk' });
  expect(mock.velents.credentials.supportToken).toBe('support-token-7');
  expect(mock.domus.credentials).toMatchObject({ familyId: uuid(2), userId: uuid(3) });

  const turn = { path: { conversationId: await mock.elva.addConversation() }, body: { message: 'Hi' } };
  expect((await elva.sendMessage(turn)).message.content).toBe('It ships today.');
  await expect(elva.sendMessage(turn)).rejects.toMatchObject({ status: 402 });
  const path = { conversation_id: await mock.soat.addConversation({ messages: ['Hi'] }) };
  expect(await soat.generateConversationMessage({ path, body: { agent_id: 'clerk' } })).toMatchObject({
    content: 'It ships today.',
  });
  await mock.velents.addTicket();
  expect((await velents.listTickets()).data).toHaveLength(1);
  expect((await domus.sendChatMessage(textMessage('Hi'))).contents).toHaveLength(1);
});

test('any user of the world can be given a token, and the demo has no access', async () => {
  const { mock } = start({ world });
  await mock.soat.addConversation();
  const ada = createSoat({ ...mock.soat.credentials, token: mock.soat.tokenFor('ada') });
  expect((await ada.listConversations()).total).toBe(1);
  const third = createDomus({ ...mock.domus.credentials, userId: uuid(5), token: mock.domus.tokenFor(uuid(5)) });
  expect((await third.listChatConversations()).total_count).toBe(0);

  const demo = createMock({ baseUrl: BASE_URL }).elva.credentials;
  await expect(createElva(demo).createConversation({ body: demo })).rejects.toMatchObject({ status: 401 });
});

test('an API without a section still has credentials that work, and reset keeps the world', async () => {
  const { mock, soat, domus } = start({ world: { soat: world.soat } });
  mock.reset();
  expect((await soat.createConversation({ body: {} })).project_id).toBe('shop');
  expect((await domus.listChatConversations()).total_count).toBe(0);
});

test('variables are filled in as on the server, and the given object is left as it was', () => {
  vi.stubEnv('SHOP_KEY', 'sk_from_the_environment');
  const given = { soat: { projects: [{ id: 'shop', keys: [{ token: '${SHOP_KEY}' }] }] } };
  expect(createSoatMock({ baseUrl: BASE_URL, world: given }).credentials.token).toBe('sk_from_the_environment');
  expect(given).toEqual({ soat: { projects: [{ id: 'shop', keys: [{ token: '${SHOP_KEY}' }] }] } });
  vi.unstubAllEnvs();
});

test.each([
  ['world.yaml', 'world is not an object.'],
  [{ saot: {} }, 'world: saot: Unknown key. Did you mean "soat"?'],
  [{ soat: { projects: [{ id: 'a', agent: [] }] } }, 'soat.projects[0].agent: Unknown key. Did you mean "agents"?'],
  [{ soat: { users: [{ id: 'ada', projectIds: ['gone'] }] } }, 'soat.users[0].projectIds[0]: must name a project'],
  [{ elva: { companies: [{ id: 'a', keys: [{ token: 'hunter2' }] }] } }, 'must be be_ and 64 hexadecimal digits'],
  [{ formatVersion: 2 }, 'Upgrade Turnwise.'],
])('the world %j is refused at once', (bad, message) => {
  const make = () => createMock({ baseUrl: BASE_URL, world: bad as never });
  expect(make).toThrow(message);
  expect(make).not.toThrow('hunter2');
});

test('a snapshot of another world restores, and the credentials of both work', async () => {
  const { mock: own } = start({ world });
  await own.soat.addConversation();
  const { mock, soat, velents } = start();
  await mock.restore(JSON.parse(JSON.stringify(await own.snapshot())));
  expect((await createSoat(own.soat.credentials).listConversations()).total).toBe(1);
  expect((await soat.listConversations()).total).toBe(0);
  await mock.velents.addTicket();
  expect((await velents.listTickets()).data).toHaveLength(1);
});
