import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { elvaServer, worldFile } from '../elva/deployment.ts';
import { client } from '../support/client.ts';
import { deployment, eventually } from './deployment.ts';

const MIB = 2 ** 20;
const CREATE = '/api/v1/conversations';
const BATCH = '/Integration/Agent/Batch';

test('a body of 4 MiB passes, and a larger one is refused before it has all come', async () => {
  const { server, as, tenant } = await deployment({ apis: ['soat'] });
  const ofSize = (bytes: number) => `{"name":"a"}`.padEnd(bytes);
  expect((await as('soat')('POST', CREATE, ofSize(4 * MIB))).status).toBe(201);
  expect((await as('soat')('POST', CREATE, ofSize(4 * MIB + 1))).status).toBe(413);

  for (const [length, sent] of [
    [{ 'content-length': 10 ** 10 }, 1],
    [{}, 4 * MIB + 1],
  ] as const) {
    const headers = { authorization: `Bearer ${tenant('soat').token}`, 'content-type': 'application/json', ...length };
    const endless = request(server.urls.soat + CREATE, { method: 'POST', headers });
    endless.write(' '.repeat(sent));
    const [response] = await once(endless, 'response');
    expect([response.statusCode, await json(response)]).toEqual([413, { error: expect.stringContaining('4194304') }]);
    endless.destroy();
  }
});

test('a compressed body counts by its inflated size', async () => {
  const { as } = await deployment({ apis: ['soat'] });
  for (const [encoding, compress] of Object.entries({ gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync })) {
    const send = (bytes: Uint8Array) => as('soat')('POST', CREATE, bytes, { 'content-encoding': encoding });
    expect((await send(compress('{"name":"ü"}'))).body.name).toBe('ü');
    expect((await send(compress('{}'.padEnd(5 * MIB)))).status).toBe(413);
    expect((await send(compress('{"name":"ü"}').subarray(0, 9))).status).toBe(400);
  }
});

test.each([0, 100_000])('with %i bytes of brackets in a string, JSON may be 100 levels deep', async (padding) => {
  const { as, tenant } = await deployment({ apis: ['elva'] });
  const start = JSON.stringify({ agentId: tenant('elva').agentId, note: `\\"${'['.repeat(padding)}\\` }).slice(0, -1);
  const send = (depth: number) =>
    as('elva')('POST', CREATE, `${start},"metadata":{"a":${'['.repeat(depth - 2)}${']'.repeat(depth - 2)}}}`);
  expect((await send(100)).status).toBe(201);
  for (const depth of [101, 1_000_000]) {
    expect(await send(depth)).toMatchObject({
      status: 400,
      body: { details: { formErrors: [expect.stringContaining('100 levels')] } },
    });
  }
});

test('a batch takes 100,000 rows, and refuses more than 250,000 or a million containers', async () => {
  const { as, tenant } = await deployment({ apis: ['velents'] });
  const send = (count: number, row: object) =>
    as('velents', tenant('velents').agentToken)('POST', BATCH, {
      channel_id: 2,
      name: 'All',
      rows: Array(count).fill(row),
    });
  const tooMany = await send(250_001, {});
  expect([tooMany.status, tooMany.body.errors]).toEqual([422, { rows: [expect.stringContaining('at most 250000')] }]);
  expect((await send(1_000_000, {})).body.message).toContain('more than 1000000 objects and arrays');
  expect((await send(100_000, { phone: '+12025550143', values: { order_id: '7' } })).status).toBe(202);
});

test('a page has at most 10,000 rows', async () => {
  const { as } = await deployment({ apis: ['soat'] });
  expect((await as('soat')('GET', `${CREATE}?limit=10000`)).body.limit).toBe(10_000);
  expect(await as('soat')('GET', `${CREATE}?limit=10001`)).toMatchObject({
    status: 400,
    body: { error: expect.stringMatching(/"limit" must be at most 10000/) },
  });
});

test('one stream too many is refused, and a stream that ends in any way frees its place', async () => {
  const world = worldFile({ kind: 'scripted', script: [{ when: 'wait', steps: [{ delayMs: 600_000 }] }] });
  const { server, open, call } = await elvaServer({ world, maxStreams: 2 });
  const openStreams = async () =>
    /^turnwise_open_streams (\S+)/m.exec((await client(server.url)('GET', '/metrics')).text)![1];
  const [one, two, three] = [await open(), await open(), await open()];
  expect((await call('POST', '/unknown/messages', { message: 'Hi', stream: true })).status).toBe(404);
  expect((await three.stream('Hi')).at(-1).type).toBe('done');
  const waiting = [await one.begin('wait'), await two.begin('wait')];

  const refusal = await three.send('Hi', { stream: true });
  expect([refusal.status, refusal.headers.get('retry-after')]).toEqual([503, '1']);
  expect(refusal.body.error).toContain('2 streams');
  expect((await three.send('Hi')).status).toBe(200);
  for (const stream of waiting) await stream.leave();
  await eventually(async () => expect(await openStreams()).toBe('0'));
  expect((await three.stream('Hi')).at(-1).type).toBe('done');
});
