import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { domusUser } from '../domus/deployment.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { freshPostgres, needsPostgres } from '../support/postgres.ts';
import { managedServer, setEnv } from './deployment.ts';

test.for(['SQLite', 'PostgreSQL'])('on %s, a running server sees keys and credits change', async (store, context) => {
  if (store === 'PostgreSQL') needsPostgres(context);
  const { admin, as } = await managedServer({
    apis: ['elva'],
    db: store === 'SQLite' ? undefined : await freshPostgres(),
  });
  await admin('tenants create --id shop --credits 1');
  const { id: agentId } = await admin('agents create --tenant shop');
  const key = await admin('keys create --tenant shop');
  const call = as('elva', key.token);
  const path = `/conversations/${(await call('POST', '/conversations', { agentId })).body.conversationId}`;
  const turn = async () => (await call('POST', `${path}/messages`, { message: 'Hi' })).status;

  expect([await turn(), await turn()]).toEqual([200, 402]);
  expect(await admin('credits add 2 --tenant shop')).toMatchObject({ balance: 2 });
  expect(await turn()).toBe(200);
  expect(await admin('credits list --tenant shop')).toEqual([
    { api: 'elva', tenantId: 'shop', name: 'shop', balance: 1 },
  ]);
  await admin('credits set 9 --tenant shop');
  await admin(`agents delete ${agentId.toUpperCase()}`);
  expect(await turn()).toBe(409);

  const { token, ...listed } = key;
  expect(await admin('keys list --tenant shop')).toEqual([listed]);
  await admin(`keys revoke ${key.id}`);
  expect((await call('GET', path)).status).toBe(401);
  setEnv('OLD_KEY', token);
  await expect(admin('keys create --tenant shop --token-env OLD_KEY')).rejects.toThrow(/was revoked/);
});

test("SOAT's providers, agents, documents and actors reach the model, and no secret is shown or stored", async () => {
  const model = await modelEndpoint([{ text: 'One' }, { text: 'Two' }, { text: 'Three' }]);
  const { admin, text, as, file, folder } = await managedServer({ apis: ['soat'] });
  setEnv('MODEL_KEY', 'provider-secret\n');
  setEnv('SHOP_KEY', 'sk_our_own_secret');
  const tools = `tools: [{ name: find, http: { url: 'https://shop.test/', headers: { x-key: '\${SHOP_KEY}' } } }]`;
  const printed = [
    await text('tenants create --id shop --name', 'The Shop'),
    await text('keys create --token-env SHOP_KEY --tenant', 'The Shop'),
    await text(`providers create --tenant shop --id local --base-url ${model.url}/v1 --api-key-env MODEL_KEY`),
    await text('providers update local --default-model small'),
    await text('agents create --tenant shop --id clerk --provider local --model big --file', file('a.yaml', tools)),
    await text(
      'documents create --tenant shop --id terms --content-file',
      file('t.txt', Buffer.from('\ufeffFrei ü', 'utf16le')),
    ),
    await text('actors create --tenant shop --id ada --name Ada --external-id 7'),
  ];
  const call = as('soat', 'sk_our_own_secret');
  const path = `/conversations/${(await call('POST', '/conversations', {})).body.id}`;
  await call('POST', `${path}/messages`, { message: 'Hi', role: 'user', actor_id: 'ada' });
  await admin('actors update ada --name Adah');
  expect((await call('GET', `${path}/actors`)).body).toMatchObject([{ name: 'Adah', external_id: '7' }]);

  await call('POST', `${path}/generate`, { agent_id: 'clerk' });
  await admin('agents update clerk --instructions', 'Be brief.', '--model', '');
  await call('POST', `${path}/generate`, { agent_id: 'clerk' });
  const chat = (await call('POST', '/chats', { ai_provider_id: 'local' })).body;
  const ask = () =>
    call('POST', `/chats/${chat.id}/completions`, { messages: [{ role: 'user', document_id: 'terms' }] });
  await ask();
  expect(model.prompts().map(({ model, messages, tools }) => [model, messages[0].content, tools?.length])).toEqual([
    ['big', 'Hi', 1],
    ['small', 'Be brief.', 1],
    ['small', 'Frei ü', undefined],
  ]);
  expect(model.requests[2]?.headers.authorization).toBe('Bearer provider-secret');
  await admin('documents delete terms');
  expect((await ask()).status).toBe(404);

  for (const noun of ['keys', 'providers', 'agents']) printed.push(await text(`${noun} list --json`));
  const stored = readdirSync(folder).filter((name) => name.startsWith('test.db'));
  for (const each of [...printed, ...stored.map((name) => readFileSync(join(folder, name), 'latin1'))]) {
    expect(each).not.toMatch(/provider-secret|our_own_secret/);
  }
  await expect(admin('providers delete local')).rejects.toThrow(/"clerk" uses this provider/);
  await expect(admin('providers update local --base-url http://127.0.0.1:1')).rejects.toThrow(/another host/);
});

test("a SOAT user's token opens the projects that the user is in at that moment", async () => {
  const { admin, as } = await managedServer({ apis: ['soat'] });
  for (const id of ['a', 'b']) await admin(`tenants create --id ${id}`);
  const { token, expiresAt } = await admin('users create --tenant a --id dana --days 2');
  expect(Math.round((Date.parse(expiresAt) - Date.now()) / 3_600_000)).toBe(48);
  const opens = (jwt = token) =>
    Promise.all(['a', 'b'].map(async (id) => (await as('soat', jwt)('GET', `/conversations?project_id=${id}`)).status));

  expect(await opens()).toEqual([200, 403]);
  await admin('users add dana --tenant b');
  await admin('users remove dana --tenant a');
  expect(await opens((await admin('users token dana')).token)).toEqual([403, 200]);
  await admin('users remove dana --tenant b');
  expect(await opens()).toEqual([401, 401]);
});

test('a Domus family gets a user and an assistant', async () => {
  const { admin, server, file } = await managedServer({ apis: ['domus'] });
  const { id: family } = await admin('tenants create --name Silvas --locale pt-PT');
  const user = await admin('users create --tenant Silvas --nickname Mum');
  const script = file('p.yaml', 'engine: { kind: scripted, script: [{ steps: [{ text: Olá }] }] }');
  await admin('providers create --tenant Silvas --id canned --file', script);
  await admin('agents create --tenant Silvas');
  await admin(`agents update ${family} --provider canned`);
  const { trySend } = domusUser(server, { token: user.token, userId: user.id, familyId: family });

  expect((await trySend('Hi')).text).toContain('Olá');
  await admin(`users remove ${user.id.toUpperCase()} --tenant Silvas`);
  expect((await trySend('Hi')).status).toBe(403);
});

test("a Velents agent's token dies with its agent, and a support token has only its abilities", async () => {
  const { admin, as } = await managedServer({ apis: ['velents'] });
  const { id: tenant } = await admin('tenants create --name Shop');
  const agent = await admin(`agents create --tenant ${tenant} --channel 2 --value-key order_id,name`);
  const call = as('velents', (await admin(`keys create --tenant ${tenant} --agent ${agent.id}`)).token);
  await admin(`agents update ${agent.id} --name Caller`);
  expect((await call('GET', '/Integration/Agent')).body.data).toMatchObject({ name: 'Caller', channel_ids: [2] });

  await admin(`agents delete ${agent.id}`);
  expect((await admin('agents create --tenant 1')).id).toBe(agent.id);
  expect((await call('GET', '/Integration/Agent')).status).toBe(401);
  await expect(admin(`keys create --tenant ${tenant} --agent 1`)).rejects.toThrow(/no agent "1"/);
  expect(await admin(`keys list --tenant ${tenant}`)).toMatchObject([{ revoked: true }]);

  const [ability] = (await admin('keys list --tenant 1')).find((key: any) => key.abilities).abilities;
  expect(await admin(`keys create --tenant ${tenant} --ability ${ability}`)).toMatchObject({ abilities: [ability] });
});

test("an operator answers and moves a ticket, whose text cannot steer the operator's terminal", async () => {
  const { admin, text, as } = await managedServer({ apis: ['velents'] });
  const category = await admin('categories create --tenant 1 --name Billing');
  const call = as('velents', (await admin('keys create --tenant 1')).token);
  const subject = 'Late\u001b[2J\u009b\nforged';
  const request = { subject, description: subject, category_id: category.id };
  const { public_id: id } = (await call('POST', '/Company/Support/Tickets', request)).body.data;

  await admin(`tickets reply ${id} --operator Sam --status human_active --message`, 'It ships today.');
  expect(await admin('tickets list --status human_pending')).toEqual([]);
  await admin(`tickets status ${id} resolved`);
  const { data } = (await call('GET', `/Company/Support/Tickets/${id}`)).body;
  expect(data).toMatchObject({ status: 'resolved', assignee: { name: 'Sam' }, category: { name: 'Billing' } });
  expect((await admin(`tickets show ${id}`)).messages).toMatchObject([{ body: subject }, { body: 'It ships today.' }]);
  for (const line of ['tickets list', `tickets show ${id}`, `tickets show ${id} --json`]) {
    expect(await text(line)).not.toMatch(/[^\n\P{Cc}]|\nforged/u);
  }
  await expect(admin(`tickets reply ${id} --message Bye --status closd`)).rejects.toThrow(/Did you mean "closed"/);
  expect((await admin(`tickets show ${id}`)).messages).toHaveLength(2);
});
