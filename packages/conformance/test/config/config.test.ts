import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readDataFile } from '@turnwise/files';
import { Ajv } from 'ajv';
import { afterAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { apiNames } from '../../src/config/api-names.ts';
import { configFromEnv } from '../../src/config/config-from-env.ts';
import { tenantField } from '../../src/config/fields.ts';
import { fileJsonSchema } from '../../src/config/json-schema.ts';
import { loadConfig } from '../../src/config/load-config.ts';
import { configSchema } from '../../src/config/schema.ts';
import { configTemplate } from '../../src/config/template.ts';

const folder = mkdtempSync(join(tmpdir(), 'turnwise-config-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const url = 'http://127.0.0.1:1';
const soat = { url, tenants: [{ token: 'sk_1' }] };
const both = { apis: { soat, elva: { url, tenants: [{ token: '${NEVER_SET}', agentId: 'a' }] } } };

describe('loadConfig', () => {
  test('needs no variable of an API that is left out, and overrides the URL', async () => {
    const path = file('both.json', JSON.stringify(both));
    expect(await loadConfig(path, { apis: ['soat'], url: 'http://b' })).toEqual({
      apis: { soat: { ...soat, url: 'http://b' } },
    });
    await expect(loadConfig(path)).rejects.toThrow('NEVER_SET is not set');
    await expect(loadConfig(path, { url })).rejects.toThrow('A URL stands for one API');
    await expect(loadConfig(path, { apis: ['domus'] })).rejects.toThrow('There is no apis.domus');
  });

  test('reads a PEM file beside the config, in any encoding', async () => {
    file('ca.pem', '\uFEFF-----BEGIN CERTIFICATE-----\r\nabc\r\n');
    const config = await loadConfig(file('ca.json', JSON.stringify({ apis: { soat }, network: { ca: 'ca.pem' } })));
    expect(config.network).toEqual({ ca: '-----BEGIN CERTIFICATE-----\nabc\n' });
  });

  test('does not print a key that is not PEM', async () => {
    const loading = loadConfig({ apis: { soat }, listeners: { tool: { key: 'MIIE'.repeat(16) } } });
    await expect(loading).rejects.toThrow(/^listeners\.tool\.key must be PEM text(?!.*MIIE)/);
  });
});

describe('configFromEnv', () => {
  test('takes two tenants from the environment, and flags over it', () => {
    const env = {
      TURNWISE_VELENTS_1_AGENT_TOKEN: 'a\n',
      TURNWISE_VELENTS_1_CATEGORY_ID: '3',
      TURNWISE_VELENTS_2_SUPPORT_TOKEN: 'b',
    };
    expect(configFromEnv('velents', url, { categoryId: '4' }, env).apis.velents).toEqual({
      url,
      tenants: [{ agentToken: 'a', categoryId: 4 }, { supportToken: 'b' }],
    });
  });

  test.each([
    ['soat', {}, 'export TURNWISE_SOAT_1_TOKEN=…'],
    ['domus', { token: 't' }, '--tenant userId=… --tenant familyId=…'],
    ['velents', { token: 't' }, '--tenant agentToken=… --tenant supportToken=…'],
    ['elva', { agent_id: 'a' }, 'Did you mean "agentId"?'],
  ] as const)('says what %s lacks, given %j', (api, given, remedy) => {
    expect(() => configFromEnv(api, url, given, {})).toThrow(remedy);
  });
});

describe.each(apiNames)('the template for %s', (api) => {
  const text = configTemplate([api], url);
  const uncommented = text.replace(/^( *)# /gm, '$1');
  const read = (yaml: string) => {
    const env = Object.fromEntries(
      [...yaml.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, name!.endsWith('PHONE') ? '+12025550143' : '1']),
    );
    return readDataFile(file('t.yaml', yaml), { kind: 'config', schema: configSchema, env });
  };

  test('is a config as it stands, with its secrets in variables', async () => {
    expect((await read(text)).apis[api]).toMatchObject({ url, tenants: [{}] });
    expect(Object.values(parse(text).apis[api].tenants[0]).join(' ')).toMatch(/^\$\{TURNWISE_\w+TOKEN\}/);
  });

  test('is a config with every setting turned on, by the published schema too', async () => {
    const { tenants } = (await read(uncommented)).apis[api]!;
    expect(tenants).toHaveLength(2);
    expect(Object.keys(tenants[0]!).sort()).toEqual(Object.keys(tenantField(api).properties!).sort());
    const validate = new Ajv().compile(fileJsonSchema('config', configSchema));
    expect(validate(parse(uncommented))).toBe(true);
    expect(validate({ ...parse(text), limits: { requests: 'many' } })).toBe(false);
  });
});
