import { PassThrough, Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { createLogSink } from '../../src/observability/log-sink.ts';
import { createLog } from '../../src/observability/server-log.ts';
import { client } from '../support/client.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { freshPostgres, needsPostgres, queryPostgres } from '../support/postgres.ts';
import { deployment, eventually } from './deployment.ts';

function capturedLog(level: 'info' | 'warn' = 'info') {
  const chunks: Buffer[] = [];
  const text = () => chunks.join('');
  const output = new PassThrough().on('data', (chunk) => chunks.push(chunk));
  const lines = () =>
    text()
      .split('\n')
      .flatMap((line) => (line ? [JSON.parse(line)] : []));
  return { log: createLog(level, output), lines, text };
}

test("a request's id is in its answer, its line and the line of its fault", async () => {
  const { log, lines } = capturedLog();
  const { server, tenant, as } = await deployment({ apis: ['soat'], listeners: true, log });
  await modelEndpoint([{ error: 'overloaded' }], server.config.listeners!.model);
  const request = { ai_provider_id: tenant('soat').listenerProviderId, messages: [{ role: 'user', content: 'Hi' }] };
  const { headers } = await as('soat')('POST', '/api/v1/chats/completions', request);
  const requestId = headers.get('x-request-id');

  await eventually(() => expect(lines()).toHaveLength(2));
  const [fault, line] = lines();
  expect(fault).toMatchObject({ level: 'warn', requestId, msg: 'A model failed.' });
  expect(line).toMatchObject({ level: 'info', requestId, api: 'soat', operation: 'createChatCompletion', status: 502 });
  expect(Math.abs(Date.parse(line.time) - Date.now())).toBeLessThan(60_000);

  const idFor = async (id: string) =>
    (await as('soat')('GET', '/api/v1/chats', undefined, { 'x-request-id': id })).headers.get('x-request-id');
  expect(await idFor('trace-7')).toBe('trace-7');
  for (const id of ['a "b"', 'a'.repeat(65)]) expect(await idFor(id)).toMatch(/^[\da-f-]{36}$/);
});

test('no credential reaches the log, wherever a caller or an error puts it', async () => {
  const { log, lines, text } = capturedLog();
  const { server, tenant } = await deployment({ log });
  const { agentToken, supportToken } = tenant('velents');
  const tokens = [tenant('elva').token, tenant('soat').token, tenant('domus').token, agentToken, supportToken];
  for (const token of tokens) {
    await client(server.url, token)('POST', `/soat/${token}?key=in-query`, { password: 'in-body' });
  }
  const err = Object.assign(new Error('postgres://me:in-url@db/a refused "Bearer in-message"'), {
    sent: 'in-property',
  });
  await eventually(() => expect(lines()).toHaveLength(5));
  log.error({ err, headers: { key: 'in-field' } }, 'Failed.');

  await eventually(() => expect(lines()[5].err).toContain('postgres://[redacted]@db/a refused'));
  for (const token of tokens) expect(text()).not.toContain(token.slice(-12));
  expect(text()).not.toMatch(/in-(query|body|url|message|property|field)/);
  expect(capturedLog('warn').log.info).toBeUndefined();
});

test('a reader of the log that has stalled costs a bounded amount of memory', () => {
  const stalled = new Writable({ write() {} });
  const sink = createLogSink(stalled, (lines) => lines);
  for (let count = 0; count < 30; count++) {
    sink.write('x'.repeat(2 ** 20));
    sink.flush();
  }
  expect(stalled.writableLength).toBe(8 * 2 ** 20);
});

test('metrics count requests under labels that no caller can choose', async () => {
  const { as, anyone } = await deployment({ apis: ['soat'] });
  for (const id of ['a', 'b', 'c']) {
    await as('soat')('GET', `/api/v1/chats/${id}`);
    await anyone('GET', `/soat/${id}`);
    await anyone('GET', `/${id}`);
    await anyone('GET', '/healthz');
  }
  const { text, headers } = await anyone('GET', '/metrics');
  expect(headers.get('content-type')).toMatch(/^text\/plain; version=0.0.4/);
  expect(text.match(/^turnwise_requests_total.*/gm)).toEqual([
    'turnwise_requests_total{api="soat",operation="getChat",status="404"} 3',
    'turnwise_requests_total{api="soat",operation="none",status="404"} 3',
    'turnwise_requests_total{api="none",operation="none",status="404"} 3',
  ]);
  expect(text).toContain('turnwise_request_duration_seconds_count{api="soat",operation="getChat"} 3');
  expect(text).toContain('turnwise_open_requests 1\n');
  expect(text).toMatch(/^process_resident_memory_bytes \d{7,}$/m);
});

test('the probes need no key, also beside an API at the root', async () => {
  const { anyone } = await deployment({ apis: ['domus'], atRoot: true });
  expect(await anyone('GET', '/healthz')).toMatchObject({ status: 200, body: { status: 'ok' } });
  expect(await anyone('GET', '/readyz')).toMatchObject({ status: 200, body: { status: 'ready' } });
  expect((await anyone('GET', '/')).body.code).toBe(40400);
});

test('a server without its database is alive but not ready, until the database is back', async (context) => {
  needsPostgres(context);
  const db = await freshPostgres();
  const { anyone } = await deployment({ apis: ['soat'], db, secret: 's'.repeat(32) });
  const name = new URL(db).pathname.slice(1);
  const onCluster = (statement: string) => queryPostgres(process.env.TURNWISE_TEST_POSTGRES!, statement);
  await onCluster(`alter database ${name} allow_connections false`);
  await onCluster(`select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`);

  expect(await anyone('GET', '/readyz')).toMatchObject({ status: 503, body: { status: 'database-unavailable' } });
  expect((await anyone('GET', '/healthz')).status).toBe(200);
  await onCluster(`alter database ${name} allow_connections true`);
  await eventually(async () => expect((await anyone('GET', '/readyz')).status).toBe(200));
});
