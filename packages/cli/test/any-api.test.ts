import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ApiName, type Config, check, type Report } from '@turnwise/conformance';
import { afterAll, beforeEach, describe, expect, expectTypeOf, test, vi } from 'vitest';
import { turnwise } from './turnwise.ts';

const KEY = 'a-very-secret-key';
const answer = (schema: object) => ({ 200: { description: '', content: { 'application/json': { schema } } } });
const pets = { type: 'array', items: { type: 'object', required: ['name'] } };
const document = {
  openapi: '3.0.3',
  info: { title: 'Pet Störe!', version: '1' },
  servers: [{ url: 'https://pets.invalid/v2' }],
  paths: {
    '/pets': { get: { operationId: 'listPets', responses: answer(pets) } },
    '/health': { get: { operationId: 'health', responses: answer({}) } },
    '/search': { post: { operationId: 'search', responses: answer({}) } },
    '/flawed': { get: { responses: answer({ $ref: '#/nowhere' }) } },
  },
};

let requests: string[] = [];
let faulty = false;
const handler: RequestListener = ({ method, url, headers }, response) => {
  requests.push(`${method} ${url} ${headers.authorization ?? ''}`.trim());
  const body = { '/doc': document, '/v2/pets': [faulty ? {} : { name: 'Rex' }], '/v2/health': {}, '/v2/search': {} }[
    url!
  ];
  response.writeHead(body ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(body ?? {}));
};
const servers = [createServer(handler), createServer(handler)];
await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
const [url = '', elsewhere] = servers.map((server) => `http://127.0.0.1:${(server.address() as AddressInfo).port}`);

const folder = mkdtempSync(join(tmpdir(), 'turnwise-any-'));
function file(name: string, data: unknown): string {
  writeFileSync(join(folder, name), typeof data === 'string' ? data : JSON.stringify(data));
  return join(folder, name);
}
const spec = file('pets.json', document);
const out = join(folder, 'out');
const target = ['--spec', spec, '--url', url];
const read = (name: string) => readFileSync(join(out, name), 'utf8');

beforeEach(() => {
  [requests, faulty] = [[], false];
  for (const name of ['GITHUB_ACTIONS', 'GITHUB_STEP_SUMMARY']) vi.stubEnv(name, undefined);
});
afterAll(() => {
  vi.unstubAllEnvs();
  for (const server of servers) server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

test('a run by the document only reads, and every format says what it left out', async () => {
  const { code, stdout } = await turnwise('check', ...target, '--exclude', '^GET /health$', '--out', out);
  expect([code, Object.keys(JSON.parse(read('report.json')).apis)]).toEqual([0, ['pet-store']]);
  expect(requests.filter((line) => !line.startsWith('GET /v2/pets'))).toEqual([]);
  for (const text of [stdout, ...['report.md', 'report.html', 'junit.xml'].map(read)]) {
    expect(text).toContain('--write would add up to 1 operation.');
    expect(text).toMatch(/--exclude leaves it out\.[^.]*health/);
    expect(text).toMatch(/It was skipped\..*GET \/flawed/s);
  }
});

test('a finding can be replayed by its printed line, accepted by a baseline and compared', async () => {
  faulty = true;
  const flags = [...target, '--name', 'soat', '--header', `Authorization: Bearer ${KEY}`];
  const { code, stdout } = await turnwise('check', ...flags, '--out', out);
  expect([code, stdout.includes(KEY), read('report.json').includes(KEY)]).toEqual([1, false, false]);
  const line = /turnwise (replay .*) --header …/.exec(stdout)![1]!.split(' ');
  expect((await turnwise(...line)).code).toBe(1);
  expect((await turnwise('replay', out, '--url', url)).stderr).toContain('Give the --spec or --pack that its run had');

  const baseline = join(folder, 'known.yaml');
  expect((await turnwise('check', ...flags, '--no-out', '--write-baseline', baseline)).code).toBe(0);
  expect((await turnwise('check', ...flags, '--no-out', '--baseline', baseline)).code).toBe(0);
  faulty = false;
  expect((await turnwise(...line)).code).toBe(0);
  await turnwise('check', ...flags, '--out', join(folder, 'after'));
  expect((await turnwise('diff', out, join(folder, 'after'))).stdout).toContain('0 new, 1 fixed');
});

test("credentials go with a document's request only to the target's origin", async () => {
  const headers = { Authorization: `Bearer ${KEY}` };
  await check({ spec: `${elsewhere}/doc`, url: `${url}/v2/`, headers });
  const { verdict } = await check({ spec: `${url}/doc`, url, headers });
  expect([verdict, requests.filter((line) => line.includes('/doc'))]).toEqual([
    'passed',
    ['GET /doc', `GET /doc Bearer ${KEY}`],
  ]);
});

test('a config describes an API of any name, with paths from its own folder', async () => {
  mkdirSync(join(folder, 'sub'));
  const entry = { url, spec: '../pets.json', write: true, include: ['/v2/(pets|search)'] };
  const config = file('sub/config.json', {
    apis: { shop: entry, soat: { url, tenants: [{ token: '${NEVER_SET}' }] } },
  });
  const report = await check({ config, apis: ['shop'] });
  expect(report.apis.shop!.operations.list.map(({ lacked }) => lacked).slice(0, 2)).toEqual([
    undefined,
    '--include or --exclude leaves it out.',
  ]);
  expect(
    JSON.parse((await turnwise('rules', '--config', config, '--api', 'shop', '--json')).stdout).shop.rules,
  ).not.toEqual([]);
});

test('a run that may send nothing does not pass', async () => {
  const { verdict, apis } = await check({ spec, url, include: ['search'] });
  expect([verdict, apis['pet-store']!.incomplete]).toEqual(['incomplete', expect.stringContaining('Add --write.')]);
});

describe('is refused, with the remedy:', () => {
  const config = (apis: object) => ['--config', file(`${Object.keys(apis)}.json`, { apis })];
  test.each([
    [['--spec', spec], 'Say where the API is, with --url'],
    [[...target, '--exclude', 'DELETE'], '--exclude "DELETE" matches no operation'],
    [[...target, '--include', '('], 'is not a regular expression'],
    [[...target, '--exclude', '.'], 'leave no operation'],
    [[...target, '--api', 'soat', '--token', 'a'], 'none of the operations of soat'],
    [['--api', 'soat', '--url', url, '--token', 'a', '--other-header', 'a: b'], 'apis.soat.tenants[1]'],
    [config({ sot: { url, tenants: [] } }), 'apis.sot: Unknown key. Did you mean "soat"?'],
    [config({ shop: { url } }), 'shop has no document'],
    [[...config({ elva: { url, tenants: [{ token: 'a', agentId: 'a' }] } }), '--spec', spec], 'Say which with --api'],
  ])('%#', async (flags, remedy) => {
    const { code, stderr } = await turnwise('check', '--no-out', ...flags);
    expect([code, requests]).toEqual([2, []]);
    expect(stderr).toContain(remedy);
  });
});

test('a program that checks built-in APIs keeps its narrow types', () => {
  expectTypeOf<Awaited<ReturnType<typeof check>>>().toEqualTypeOf<Report>();
  expectTypeOf<Report['findings'][number]['api']>().toEqualTypeOf<ApiName>();
  expectTypeOf<keyof Config['apis']>().toEqualTypeOf<ApiName>();
  expectTypeOf({ apis: { shop: { url, spec }, soat: { url, tenants: [{ token: '' }] } } }).toExtend<Config<string>>();
});
