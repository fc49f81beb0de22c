import { once } from 'node:events';
import { createServer } from 'node:net';
import { check } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import { afterAll, describe, expect, test } from 'vitest';
import { apis, serve } from './against.ts';

const server = await startServer({ log: false });
afterAll(() => server.close());

describe.each(apis)('%s', (api) => {
  const target: any = server.config.apis[api];
  const run = (changes: object) =>
    check({
      config: { apis: { [api]: { ...target, ...changes } }, limits: { readOnly: true, timeoutMs: 5000 } },
      runs: 0,
    });
  const tokenField = api === 'velents' ? 'supportToken' : 'token';

  test.each([0, 1])('a wrong token of tenant %i is the one cause, and is not shown', async (index) => {
    const tenants = target.tenants.with(index, { ...target.tenants[index], [tokenField]: 'mistaken-secret' });
    const { message } = await run({ tenants }).catch((error) => error);
    expect(message).toContain(`apis.${api}.tenants[${index}].${tokenField} was refused`);
    expect(message).not.toContain('mistaken-secret');
  });

  test('the same tenant twice is refused', async () => {
    await expect(run({ tenants: [target.tenants[0], target.tenants[0]] })).rejects.toThrow('two separate tenants');
  });

  test('a closed port', async () => {
    const socket = createServer();
    await once(socket.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(socket.address() as any).port}`;
    await once(socket.close(), 'close');
    await expect(run({ url })).rejects.toThrow(/Could not reach .*ECONNREFUSED/);
  });

  test.each([200, 401, 403])('a login page with status %i', async (status) => {
    const url = await serve((_, response) => {
      response.writeHead(status, { 'content-type': 'text/html' }).end('<!doctype html><form>Sign in</form>');
    });
    await expect(run({ url })).rejects.toThrow('perhaps a login page');
  });

  test('a wrong prefix', async () => {
    await expect(run({ url: `${server.url}/nowhere` })).rejects.toThrow(`Check apis.${api}.url`);
  });

  test('a redirect is not followed', async () => {
    let followed = 0;
    const other = await serve((_, response) => response.end(String(++followed)));
    const url = await serve((_, response) => response.writeHead(307, { location: `${other}/in?state=abc` }).end());
    await expect(run({ url })).rejects.toThrow(`redirects to ${other}/in, and credentials never follow`);
    expect(followed).toBe(0);
  });

  test('a gateway whose API is down', async () => {
    const url = await serve((_, response) => response.writeHead(503).end());
    await expect(run({ url })).rejects.toThrow('down or overloaded');
  });

  test.runIf(api !== 'velents')('a URL that already ends in /api/v1 works', async () => {
    const report = await run({ url: `${target.url}/api/v1/` });
    expect([report.apis[api]!.url, report.findings]).toEqual([target.url, []]);
  });
});

test.each([
  ['soat', 'aiProviderId'],
  ['soat', 'projectId'],
  ['soat', 'agentId'],
  ['soat', 'actorId'],
  ['soat', 'jwt'],
  ['elva', 'agentId'],
  ['velents', 'agentToken'],
  ['domus', 'familyId'],
] as const)('a wrong %s %s is named', async (api, field) => {
  const target: any = server.config.apis[api];
  const tenants = [{ ...target.tenants[0], [field]: '00000000-0000-4000-8000-000000000000' }];
  await expect(check({ config: { apis: { [api]: { ...target, tenants } } } })).rejects.toThrow(`tenants[0].${field}`);
});
