import { Ajv } from 'ajv';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { configFromEnv } from '../../src/config/config-from-env.ts';
import { fileJsonSchema } from '../../src/config/json-schema.ts';
import { loadConfig } from '../../src/config/load-config.ts';
import { configSchema } from '../../src/config/schema.ts';

const url = 'http://127.0.0.1:1';
const first = { token: 'sk_1' };
const load = async (api: 'soat' | 'velents' | 'elva', ...tenants: unknown[]) =>
  (await loadConfig({ apis: { [api]: { url, tenants } } })).apis[api];

beforeEach(() => void vi.stubEnv('BLANK', ''));
afterEach(() => void vi.unstubAllEnvs());

describe('a setting that is named but empty', () => {
  test.each([
    ['${BLANK}', 'BLANK'],
    ['${NEVER_SET}', 'NEVER_SET'],
    ['${NEVER_SET:-}', 'NEVER_SET'],
    [' ', undefined],
  ])('takes a second tenant with the token "%s" out, and is noted', async (token, variable) => {
    expect(await load('soat', first, { token, agentId: 'a' })).toEqual({
      url,
      tenants: [first],
      empty: [{ path: 'tenants[1].token', variable }],
    });
  });

  test.each([{}, null, { agentToken: undefined }])('may be a whole tenant: %j', async (second) => {
    expect(await load('velents', { agentToken: 'a' }, second)).toMatchObject({
      tenants: [{ agentToken: 'a' }],
      empty: [{ path: 'tenants[1]' }],
    });
  });

  test('takes only itself out if the tenant can do without it', async () => {
    expect(await load('soat', { ...first, agentId: '${BLANK}', actorId: '${BLANK:-b}', jwt: undefined })).toEqual({
      url,
      tenants: [{ ...first, actorId: 'b' }],
      empty: [{ path: 'tenants[0].agentId', variable: 'BLANK' }],
    });
  });

  test("may be the secret of a second tenant's OAuth client", async () => {
    const tokenFrom = { oauth: { tokenUrl: url, clientId: 'c', clientSecret: '${BLANK}' } };
    expect(await load('soat', first, { tokenFrom })).toMatchObject({
      tenants: [first],
      empty: [{ path: 'tenants[1].tokenFrom', variable: 'BLANK' }],
    });
    await expect(load('soat', { tokenFrom })).rejects.toThrow(/^[^\n]*clientSecret: [^\n]*BLANK is empty[^\n]*$/);
  });

  test('is noted with no config too', () => {
    const env = { TURNWISE_SOAT_1_TOKEN: 'sk_1', TURNWISE_SOAT_2_TOKEN: '' };
    expect(configFromEnv('soat', url, {}, env).apis.soat).toEqual({
      url,
      tenants: [first],
      empty: [{ path: 'tenants[1].token', variable: 'TURNWISE_SOAT_2_TOKEN' }],
    });
  });

  test.each([
    ['soat', [{ token: '${BLANK}' }], 'tenants[0].token: The environment variable BLANK is empty'],
    ['velents', [{ agentToken: '${BLANK}' }], 'tenants[0].agentToken: The environment variable BLANK is empty'],
    ['soat', [{ ...first, agentId: '${NEVER_SET}' }], 'NEVER_SET is not set'],
    ['soat', [first, { tokn: 'b', agentId: '${BLANK}' }], 'Did you mean "token"?'],
    ['elva', [{ ...first, agentId: 'a' }, { token: 'b' }], 'tenants[1].agentId: This key is missing'],
    ['soat', [{ tokenFrom: {} }], 'tokenFrom: Give either command or oauth'],
  ] as const)('hides no mistake in %s: %j', async (api, tenants, message) => {
    await expect(load(api, ...tenants)).rejects.toThrow(message);
  });
});

test.each([undefined, null, '', '${NEVER_SET}'])('a token that is %j is no gap if it has a source', async (token) => {
  expect(await load('soat', { token, tokenFrom: { command: 'c' } })).not.toHaveProperty('empty');
});

test('the published schema takes a token or its source', () => {
  const validate = new Ajv().compile(fileJsonSchema('config', configSchema));
  const tenants = [first, { tokenFrom: { command: 'c' } }, {}];
  expect(tenants.map((tenant) => validate({ apis: { soat: { url, tenants: [tenant] } } }))).toEqual([
    true,
    true,
    false,
  ]);
});
