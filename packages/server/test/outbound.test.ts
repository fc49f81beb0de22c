import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { httpTool } from '@turnwise/domain';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addressPolicy } from '../src/outbound/address-policy.ts';
import { createOutbound, type OutboundOptions } from '../src/outbound/create-outbound.ts';
import { planListeners } from '../src/setup/listeners.ts';
import { localServer } from './support/local-server.ts';
import { tempFolder } from './support/temp-folder.ts';

// Every name resolves to loopback, so nothing here can leave this machine.
function outboundWith(options: OutboundOptions) {
  const outbound = createOutbound({ allowPublic: true, resolve: async () => ['127.0.0.1'], ...options });
  onTestFinished(() => outbound.close());
  return outbound;
}
const get = (url: string, more = {}) => ({ method: 'GET' as const, url, ...more });
const ok = (response: any) => response.end('ok');
const redirectTo = (location: string) => (response: any) => response.writeHead(307, { location }).end();

test('the policy tells public addresses from all others, without connecting', () => {
  const policy = addressPolicy([], true);
  const special = `127.0.0.2 0.0.0.0 10.1.2.3 172.16.0.1 192.168.0.1 169.254.1.1 100.64.0.1 224.0.0.1 255.255.255.255
    :: ::1 fe80::1 fd00::1 ::ffff:10.0.0.1 ::7f00:1 64:ff9b::a00:1 2002:a00:1::`.split(/\s+/);
  expect(special.filter((address) => policy('host', address, 443))).toEqual([]);
  expect([policy('host', '11.0.0.1', 443), policy('host', '2a00::1', 443)]).toEqual([true, true]);
  expect(addressPolicy([], false)('host', '11.0.0.1', 443)).toBe(false);
});

test('an allowance names a host, a port or a range', () => {
  const policy = addressPolicy(['Tools.test', '10.0.0.1:80', '192.168.0.0/24', '[::1]:81'], false);
  const allowed = [policy('tools.test', '10.9.9.9', 1), policy('x', '10.0.0.1', 80), policy('x', '192.168.0.9', 1)];
  expect([...allowed, policy('x', '::1', 81)]).toEqual([true, true, true, true]);
  expect([policy('x', '10.0.0.1', 81), policy('x', '192.168.1.9', 1), policy('x', '::1', 80)]).not.toContain(true);
  expect(() => addressPolicy(['http://x/'], false)).toThrow(/host:port/);
});

test.each(['127.0.0.1', 'inside.test', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])('refuses %s', async (host) => {
  const { port, requests } = await localServer(ok);
  await expect(outboundWith({}).send(get(`http://${host}:${port}`))).rejects.toMatchObject({ kind: 'blocked' });
  expect(requests).toEqual([]);
});

test('looks a name up once for each connection, so the address checked is the address used', async () => {
  const { port, requests } = await localServer(ok);
  const resolve = vi.fn(async () => ['127.0.0.1']);
  const outbound = outboundWith({ allow: ['127.0.0.1'], resolve });
  for (const _ of [1, 2]) await outbound.send(get(`http://tools.test:${port}`));
  expect([resolve.mock.calls.length, requests.length]).toEqual([2, 2]);
});

test('checks each redirect, and keeps headers from another origin', async () => {
  const second = await localServer(ok);
  const first = await localServer(redirectTo(second.url));
  const request = get(`http://first.test:${first.port}`, { headers: { 'X-Key': 'secret' } });
  await expect(outboundWith({ allow: ['first.test'] }).send(request)).rejects.toMatchObject({ kind: 'blocked' });
  expect(second.requests).toEqual([]);

  expect(await outboundWith({ allow: ['127.0.0.1'] }).send(request)).toEqual({ status: 200, body: 'ok' });
  expect([first, second].map(({ requests }) => requests[0]?.headers['x-key'])).toEqual(['secret', undefined]);
});

test('bounds redirects, size and time', async () => {
  const outbound = outboundWith({ allow: ['127.0.0.1'], resolve: () => new Promise(() => {}) });
  const kindOf = (url: string, more = {}) => outbound.send(get(url, more)).catch((error) => error.kind);
  expect(await kindOf((await localServer(redirectTo('/again'))).url)).toBe('invalid');
  expect(await kindOf((await localServer((response) => response.end(Buffer.alloc(2 ** 21)))).url)).toBe('too-large');
  expect(await kindOf((await localServer((response) => response.write('a'))).url, { timeoutMs: 50 })).toBe('timeout');
  expect(await kindOf('http://never-resolves.test', { timeoutMs: 50 })).toBe('timeout');
  expect(await kindOf('file:///nothing')).toBe('invalid');
});

test("a caller's headers cannot inject others or change the framing", async () => {
  const { url, port, requests } = await localServer(ok);
  const send = (headers: object) =>
    outboundWith({ allow: ['127.0.0.1'] }).send(get(url, { method: 'POST', body: 'four', headers }));
  await expect(send({ a: 'b\r\nc: d' })).rejects.toMatchObject({ kind: 'invalid' });
  await send({ Host: 'other', 'Content-Length': '1', 'Transfer-Encoding': 'chunked' });
  expect(requests).toMatchObject([{ body: 'four', headers: { host: `127.0.0.1:${port}`, 'content-length': '4' } }]);
});

test('HTTPS needs a trusted certificate for the name that was asked for', async () => {
  const { cert, key } = (await planListeners()).tool;
  const { url, port } = await localServer(ok, { cert, key });
  const trusting = outboundWith({ allow: ['127.0.0.1'], trust: [cert] });
  expect((await trusting.send(get(url))).body).toBe('ok');
  await expect(trusting.send(get(`https://other.test:${port}`))).rejects.toThrow(/ALTNAME/);
  await expect(outboundWith({ allow: ['127.0.0.1'] }).send(get(url))).rejects.toThrow(/SELF_SIGNED|VERIFY/);
});

test("trusting one more certificate keeps the operator's extra roots", async () => {
  const [own, other] = [(await planListeners()).tool, (await planListeners()).tool];
  const file = join(tempFolder(), 'roots.pem');
  writeFileSync(file, own.cert);
  vi.stubEnv('NODE_EXTRA_CA_CERTS', file);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { url } = await localServer(ok, { cert: own.cert, key: own.key });
  expect((await outboundWith({ allow: ['127.0.0.1'], trust: [other.cert] }).send(get(url))).body).toBe('ok');
});

test('a redirect from HTTPS to HTTP is not followed', async () => {
  const { cert, key } = (await planListeners()).tool;
  const plain = await localServer(ok);
  const { url } = await localServer(redirectTo(plain.url), { cert, key });
  await expect(outboundWith({ allow: ['127.0.0.1'], trust: [cert] }).send(get(url))).rejects.toThrow(/HTTPS to HTTP/);
  expect(plain.requests).toEqual([]);
});

test('a tool fills its placeholders, and hides a secret that comes back', async () => {
  const { url, requests } = await localServer((response, { headers }) => response.end(`got ${headers['x-key']}`));
  const target = { url: `${url}/orders/{id}`, method: 'GET' as const, headers: { 'x-key': 'hunter2' } };
  const { run } = httpTool(outboundWith({ allow: ['127.0.0.1'] }), { name: 'order' }, target, ['hunter2']);
  const { signal } = new AbortController();
  expect(await run!({ id: 'a/b?c', full: true }, signal)).toBe('got [redacted]');
  expect(await run!({ id: '..' }, signal)).toMatch(/^Error/);
  expect(await run!({}, signal)).toBe('Error: The argument id is missing.');
  expect(requests.map((request) => request.url)).toEqual(['/orders/a%2Fb%3Fc?full=true']);
});
