import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { operationOf } from '../../src/contract/contract.ts';
import { wireRequest } from '../../src/engine/wire-request.ts';
import { proxyFor } from '../../src/http/proxy.ts';
import { retryAfterMs } from '../../src/http/retry-after.ts';
import { fetchTransport, socketTransport } from '../../src/http/transport.ts';
import { createTlsServer } from '../../src/listeners/tls-server.ts';
import { get, listen } from './local.ts';

/** Trusted certificates are looked up by their subject, so two that are trusted at once need different names. */
async function secureServer(name = 'Test') {
  const extensions = [{ name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] }];
  const pems = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  const { server, cert } = await createTlsServer({ cert: pems.cert, key: pems.private });
  const host = await listen(server.on('request', (_, response) => response.end('secure')));
  return { host, url: `https://${host}`, cert };
}

async function closedPort(): Promise<string> {
  const server = createServer();
  const host = await listen(server);
  await new Promise((resolve) => server.close(resolve));
  return host;
}

test.each([
  ['getAgent', 'application/json'],
  ['getBatchTemplate', 'application/json, text/csv'],
])('%s accepts %s', (id, accept) => {
  const operation = operationOf(contractOf('velents'), id);
  const { headers } = wireRequest(registry.velents, { url: '', tenants: [] }, operation, { token: 't' });
  expect(headers.accept).toBe(accept);
});

describe('proxies', () => {
  test.each([
    ['https://a.test', { HTTPS_PROXY: 'p:1' }, 'HTTPS_PROXY'],
    ['https://a.test', { HTTPS_PROXY: 'p:1', https_proxy: 'p:2' }, 'https_proxy'],
    ['https://a.test', { HTTPS_PROXY: 'p:1', https_proxy: '' }, 'HTTPS_PROXY'],
    ['https://a.test', { HTTP_PROXY: 'p:1' }, undefined],
    ['http://a.test', { HTTPS_PROXY: 'p:1' }, undefined],
    ['http://a.test', { http_proxy: 'p:1', no_proxy: 'a.test' }, undefined],
  ])('%s with %j goes by %s', (url, env, setting) => {
    expect(proxyFor(new URL(url), {}, env)?.setting).toBe(setting);
  });

  test.each([
    ['api.a.test', 'x, *', true],
    ['api.a.test', 'A.test', true],
    ['api.a.test', '.a.test', true],
    ['api.a.test', 'x *.a.test', true],
    ['aa.test', 'a.test', false],
    ['a.test', 'a.test:443', true],
    ['a.test:8443', 'a.test:443', false],
    ['10.1.2.3', '10.0.0.0/8', true],
    ['11.1.2.3', '10.0.0.0/8,10.0.0.0/99,2.3', false],
    ['[::1]', '::1', true],
    ['[::1]:8443', '[::1]:8443', true],
  ])('%s under NO_PROXY=%s is direct: %s', (host, NO_PROXY, direct) => {
    expect(proxyFor(new URL(`https://${host}`), {}, { HTTPS_PROXY: 'p:1', NO_PROXY }) === undefined).toBe(direct);
  });

  test("the config's proxy wins over the environment, and its noProxy over both", () => {
    const [url, env] = [new URL('https://a.test'), { HTTPS_PROXY: 'p:1', NO_PROXY: '*' }];
    expect(proxyFor(url, { proxy: 'http://q:2' }, env)?.url).toBe('http://q:2');
    expect(proxyFor(url, { proxy: 'http://q:2', noProxy: '*' }, { HTTPS_PROXY: 'p:1' })).toBeUndefined();
  });

  test('HTTPS is tunnelled, and HTTP is handed over', async () => {
    const { url, host, cert } = await secureServer();
    const tunnels: unknown[] = [];
    const server = createServer((request, response) => response.end(`asked for ${request.url}`));
    server.on('connect', (request, socket) => {
      tunnels.push(request.url);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const onward = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => socket.destroy());
      socket.on('error', () => onward.destroy());
      socket.pipe(onward).pipe(socket);
    });
    const proxy = await listen(server);
    const transport = () => socketTransport({ ca: cert }, { HTTPS_PROXY: proxy, HTTP_PROXY: proxy });
    expect([(await get(url, transport())).text, tunnels]).toEqual(['secure', [host]]);
    expect((await get(`http://${host}/a`, transport())).text).toBe(`asked for http://${host}/a`);
  });

  test.each(['http://me:hunter2@HOST', 'http://me:hunter2@HOST:x', 'ftp://me:hunter2@HOST'])(
    'a failure names the variable and not the password: %s',
    async (proxy) => {
      const host = await closedPort();
      const { failure } = await get(
        `https://${host}`,
        socketTransport({}, { HTTPS_PROXY: proxy.replace('HOST', host) }),
      );
      expect(failure).toMatchObject({ unsent: true, message: expect.stringContaining('the proxy in HTTPS_PROXY') });
      expect(failure?.message).not.toContain('hunter2');
    },
  );
});

test('a CA in the config adds to NODE_EXTRA_CA_CERTS', async () => {
  const [first, second] = [await secureServer('First'), await secureServer('Second')];
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-ca-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const env = { NODE_EXTRA_CA_CERTS: join(folder, 'extra.pem') };
  writeFileSync(env.NODE_EXTRA_CA_CERTS, first.cert);
  for (const { url } of [first, second]) {
    expect((await get(url, socketTransport({ ca: second.cert }, env))).text).toBe('secure');
  }
});

describe.each([
  ['a socket', () => socketTransport({}, {})],
  ['fetch', () => fetchTransport(fetch)],
])('over %s', (_, transport) => {
  test('a request is unsent if the connection or its handshake failed', async () => {
    const plain = await listen((_, response) => response.end());
    for (const url of [`http://${await closedPort()}`, (await secureServer()).url, `https://${plain}`]) {
      expect((await get(url, transport())).failure).toMatchObject({ unsent: true });
    }
  });

  test('a request whose connection is reset may have arrived', async () => {
    const host = await listen((request) => request.socket.resetAndDestroy());
    expect((await get(`http://${host}`, transport())).failure).toEqual({
      kind: 'connection',
      message: expect.any(String),
    });
  });
});

test('a name that does not resolve leaves the request unsent', async () => {
  const cause = Object.assign(new Error('getaddrinfo ENOTFOUND a.test'), { code: 'ENOTFOUND' });
  const failing = fetchTransport(() => Promise.reject(new TypeError('fetch failed', { cause })));
  expect((await get('', failing)).failure).toEqual({ kind: 'connection', message: cause.message, unsent: true });
});

test.each([
  ['7', 7000],
  ['Fri, 06 Nov 2026 08:49:37 GMT', 7000],
  ['Friday, 06-Nov-26 08:49:37 GMT', 7000],
  ['Fri Nov  6 08:49:37 2026', 7000],
  ['2026-11-06T09:49:37+01:00', 7000],
  ['Sunday, 06-Nov-94 08:49:37 GMT', 0],
  ['Fri, 06 Nob 2026 08:49:37 GMT', undefined],
  ['-1', undefined],
  ['', undefined],
])('Retry-After: %s is %s ms, in any time zone and by either clock', (header, wait) => {
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  vi.stubEnv('TZ', 'Asia/Tokyo').setSystemTime('2026-11-06T08:49:30Z');
  expect(retryAfterMs(header)).toBe(wait);
  vi.setSystemTime('2026-11-06T12:00:00Z');
  expect(retryAfterMs(header, 'Fri, 06 Nov 2026 08:49:30 GMT')).toBe(wait);
});
