import { readBundle } from '@turnwise/specs';
import { expect, test } from 'vitest';
import { deployment } from './deployment.ts';

const LOCAL = ['http://localhost:5173', 'http://127.0.0.1:3000', 'http://[::1]:80', 'https://app.localhost'];
const OTHERS = ['https://app.test', 'http://localhost.app.test', 'http://127.0.0.1.app.test', 'null', 'none'];

test.each([
  [[], LOCAL],
  [['HTTPS://App.test:443/'], [...LOCAL, 'https://app.test']],
  [['none', 'https://app.test'], ['https://app.test']],
  [['*'], [...LOCAL, ...OTHERS]],
])('with the origins %j, only the right pages may call', async (corsOrigins, allowed) => {
  const { anyone } = await deployment({ apis: ['soat'], corsOrigins });
  for (const origin of [...LOCAL, ...OTHERS]) {
    const asking = {
      origin,
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'x-family-id',
    };
    const preflight = await anyone('OPTIONS', '/soat/api/v1/chats', undefined, asking);
    const refusal = await anyone('GET', '/soat/api/v1/chats', undefined, { origin });
    const seen = [
      preflight.status,
      preflight.headers.get('access-control-allow-headers'),
      refusal.headers.get('access-control-allow-origin'),
    ];
    expect(seen, origin).toEqual(allowed.includes(origin) ? [204, 'x-family-id', origin] : [403, null, null]);
  }
});

test.each(['app.test', 'localhost:3000', 'https://app.test/path', 'https://*.test'])(
  '%s is no origin',
  async (text) => {
    await expect(deployment({ corsOrigins: [text] })).rejects.toThrow(/is not an origin/);
  },
);

test('the bundles are served as they are, but for the address of their API', async () => {
  const all = await deployment({ apis: ['soat', 'domus'] });
  const alone = await deployment({ apis: ['soat'], atRoot: true });
  for (const [{ anyone }, api, kind, url] of [
    [all, 'soat', 'reference', '/soat'],
    [all, 'domus', 'contract', '/domus/api/v1'],
    [alone, 'soat', 'contract', '/'],
  ] as const) {
    const { body } = await anyone('GET', `/specs/${api}.${kind}.json`);
    expect(body).toEqual({ ...readBundle(api, kind), servers: [{ url, description: 'This server' }] });
  }
  expect((await all.anyone('GET', '/specs/elva.reference.json')).status).toBe(404);
});
