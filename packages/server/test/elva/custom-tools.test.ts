import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { planListeners } from '../../src/setup/listeners.ts';
import { localServer } from '../support/local-server.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { elvaServer, KEY, worldFile } from './deployment.ts';

const { cert, key } = (await planListeners()).tool;
const tool = (url: string, more = {}) => ({
  name: 'order',
  description: 'Finds an order.',
  url,
  method: 'GET',
  ...more,
});

/** A server that may reach one HTTPS endpoint, which answers with the headers that it got. */
async function withEndpoint(options = {}) {
  const endpoint = await localServer((response, { headers }) => response.end(JSON.stringify(headers)), { cert, key });
  const elva = await elvaServer({ outbound: { allow: [`127.0.0.1:${endpoint.port}`], trust: [cert] }, ...options });
  return { ...endpoint, ...elva, ...(await elva.open()) };
}

test.each([
  ['GET', '/orders/a%2Fb%20%3F?full=true', ''],
  ['DELETE', '/orders/a%2Fb%20%3F?full=true', ''],
  ['POST', '/orders/a%2Fb%20%3F', '{"full":true}'],
  ['PUT', '/orders/a%2Fb%20%3F', '{"full":true}'],
])('a %s tool is called with its arguments, in this turn only', async (method, url, body) => {
  const { id, send, requests, url: origin } = await withEndpoint();
  const message = '/call order {"id":"a/b ?","full":true}';
  const { toolCalls } = (await send(message, { customTools: [tool(`${origin}/orders/{id}`, { method })] })).body;
  expect(toolCalls).toEqual([`custom_${id}_order`]);
  expect((await send(message)).body.toolCalls).toEqual([]);
  expect(requests).toMatchObject([{ method, url, body }]);
});

test('each auth type sends its own header and no other', async () => {
  const { send, requests, url } = await withEndpoint();
  const authConfig = { username: 'ann', password: 'pässword', headerName: 'X-Key', apiKey: 'key', token: 'token\n' };
  for (const authType of ['basic', 'apikey', 'bearer', 'none', undefined]) {
    await send('/call order', { customTools: [tool(url, { authType, authConfig })] });
  }
  await send('/call order', { customTools: [tool(url, { authType: 'apikey', authConfig: { apiKey: 'bare' } })] });
  await send('/call order', { customTools: [tool(url, { authType: 'bearer' })] });
  expect(requests.map(({ headers: { host, connection, 'user-agent': agent, ...rest } }) => rest)).toEqual([
    { authorization: `Basic ${Buffer.from('ann:pässword').toString('base64')}` },
    { 'x-key': 'key' },
    { authorization: 'Bearer token' },
    {},
    {},
    { 'x-api-key': 'bare' },
    {},
  ]);
});

test('what could redirect or reshape the call is refused, without being quoted', async () => {
  const { send, history, requests, url, port } = await withEndpoint();
  const apikey = (authConfig: object) => tool(url, { authType: 'apikey', authConfig: { apiKey: 'k', ...authConfig } });
  const cases = [
    ['url', tool(`http://127.0.0.1:${port}/hush`)],
    ['url', tool('https://{host}/hush')],
    ['url', tool('https:///{host}/hush')],
    ['url', tool(`${url}{rest}`)],
    ['url', tool(`https://ann:hush@127.0.0.1:${port}/`)],
    ['authConfig.token', tool(url, { authType: 'bearer', authConfig: { token: 'hush\r\nX-Other: 1' } })],
    ['authConfig.apiKey', apikey({ apiKey: 'hush\nX-Other: 1' })],
    ...['X: hush\r\nY', 'Host', 'content-length', 'Transfer-Encoding', 'Content-Type'].map(
      (headerName) => ['authConfig.headerName', apikey({ headerName })] as const,
    ),
  ] as const;
  for (const [field, custom] of cases) {
    const { status, body, text } = await send('/call order {"host":"127.0.0.1","rest":""}', { customTools: [custom] });
    expect([status, body.details.fieldErrors.customTools]).toEqual([400, [expect.stringContaining(`0.${field}"`)]]);
    expect(text).not.toContain('hush');
  }
  expect([requests, await history()]).toEqual([[], []]);
});

test('a tool at an address that is not allowed is not called, and the model is told', async () => {
  const { send, requests, url, port } = await withEndpoint({ outbound: { allowPublic: true, trust: [cert] } });
  for (const address of [url, `https://inside.test:${port}`]) {
    const { body } = await send('/call order', { customTools: [tool(address)] });
    expect(body.message.content).toContain('do not allow requests to this address');
  }
  expect(requests).toEqual([]);
});

test('the model is offered each tool with a JSON Schema, beside those of the agent', async () => {
  const model = await modelEndpoint([{ text: 'Hi' }]);
  const { id, send, url } = await withEndpoint({ world: worldFile({ kind: 'openai-compatible', baseUrl: model.url }) });
  const parameters = [
    { name: 'count', type: 'Integer', required: true, description: 'How many.' },
    { name: 'day', type: 'date' },
  ];
  await send('Hi', { customTools: [tool(`${url}/{id}`, { parameters })] });
  const [own, custom] = model.prompts()[0].tools.map((offer: any) => offer.function);
  expect([own.name, custom.name]).toEqual(['hours', `custom_${id}_order`]);
  expect(custom.parameters).toEqual({
    type: 'object',
    properties: {
      id: { type: 'string' },
      count: { type: 'integer', description: 'How many.' },
      day: { type: 'string' },
    },
    required: ['id', 'count'],
  });
});

test('no key or tool secret reaches the database, its WAL, the log, the model or an answer', async () => {
  const folder = tempFolder();
  const logged: unknown[] = [];
  const note = (...entry: unknown[]) => void logged.push(entry);
  // The tools' names hold the conversation's id, so they are filled in below.
  const calling = { toolCalls: [] as { name: string }[] };
  const model = await modelEndpoint([calling, { text: 'Found.' }, calling, { error: 'down' }]);
  const { id, call, send, requests, url, server } = await withEndpoint({
    db: join(folder, 'elva.db'),
    log: { info: note, warn: note, error: note },
    world: worldFile({ kind: 'openai-compatible', baseUrl: model.url }),
  });
  const authConfig = { username: 'ann', password: 'hush-password', apiKey: 'hush/"key"', token: 'hush-token' };
  const customTools = ['basic', 'apikey', 'bearer'].map((name) => tool(url, { name, authType: name, authConfig }));
  calling.toolCalls = customTools.map(({ name }) => ({ name: `custom_${id}_${name}` }));
  const answers = [
    await send('a findable message', { customTools }),
    await send('Again', { customTools, stream: true }),
    await send('', { customTools }),
    await call('POST', `/${id}/messages`, JSON.stringify({ customTools }).slice(0, -1)),
    await call('GET', `/${id}?include=all`),
  ];
  expect([answers.map(({ status }) => status), requests.length]).toEqual([[200, 200, 400, 400, 200], 6]);

  const read = (name: string) => readFileSync(join(folder, name), 'latin1');
  const wal = read('elva.db-wal');
  await server.close();
  const places = {
    wal,
    files: readdirSync(folder).map(read).join(),
    model: model.requests.map(({ body }) => body).join(),
    answers: answers.map(({ text }) => text).join(),
  };
  const log = inspect(logged, { depth: null, maxStringLength: null });
  for (const text of Object.values(places)) expect(text.includes('a findable message')).toBe(true);
  expect(log).toContain('A model failed.');
  const secrets = ['hush', btoa('ann:hush-password').slice(0, 20), KEY.slice(3)];
  const leaks = Object.entries({ ...places, log }).filter(([, text]) => secrets.some((s) => text.includes(s)));
  expect(leaks.map(([place]) => place)).toEqual([]);
});
