import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { configSchema } from '../../conformance/src/config/schema.ts';
import { type ServerOptions, startServer } from '../src/index.ts';
import { client } from './support/client.ts';
import { tempFolder } from './support/temp-folder.ts';

async function start(options: ServerOptions) {
  const server = await startServer({ apis: ['soat'], log: false, ...options });
  onTestFinished(() => server.close());
  const [tenant] = (server.config.apis.soat as any)?.tenants ?? [];
  return { ...server, tenant, as: (token: string) => client(`${server.urls.soat}/api/v1`, token) };
}

function worldFile(text: string): string {
  const path = join(tempFolder(), 'world.yaml');
  writeFileSync(path, text);
  return path;
}

test("the config fits the suite's schema, for every API", async () => {
  const { config, tenant } = await start({ apis: undefined, listeners: true });
  expect(configSchema.safeParse(config).error).toBeUndefined();
  const fields = configSchema.shape.apis.shape.soat.unwrap().shape.tenants.element.shape;
  // The server gives each token itself, and so no source for one.
  const given = Object.keys(fields).filter((name) => !name.endsWith('From'));
  expect(Object.keys(tenant).sort()).toEqual(given.sort());
});

test('data, credentials and listeners survive a restart', async () => {
  const db = join(tempFolder(), 'a.db');
  const first = await start({ db, listeners: true });
  const created = await first.as(first.tenant.token)('POST', '/conversations', { name: 'kept\0' });
  await first.close();

  const second = await start({ db, listeners: true, atRoot: true });
  expect(second.urls.soat).toBe(second.url);
  expect(second.config.listeners).toEqual(first.config.listeners);
  for (const token of [first.tenant.token, first.tenant.jwt, second.tenant.jwt]) {
    expect((await second.as(token)('GET', '/conversations')).body.data).toEqual([created.body]);
  }
});

test('a world file is seeded, and none of its secrets is in the database', async () => {
  const world = worldFile(`
soat:
  projects:
    - id: shop
      keys: [{ token: sk_from_the_world_file }]
      providers:
        - { id: remote, engine: { kind: openai-compatible, baseUrl: 'http://127.0.0.1:1', apiKey: provider-secret } }
        - { id: canned, engine: { kind: scripted, script: [{ when: hours, steps: [{ text: Nine to five. }] }] } }
`);
  const folder = tempFolder();
  const server = await start({ db: join(folder, 'a.db'), world, listeners: true });
  expect(server.tenant).toMatchObject({ token: 'sk_from_the_world_file', projectId: 'shop' });
  const request = { ai_provider_id: 'canned', messages: [{ role: 'user', content: 'Your hours?' }] };
  const { body } = await server.as(server.tenant.token)('POST', '/chats/completions', request);
  expect(body.choices[0].message.content).toBe('Nine to five.');
  await server.close();

  expect(readdirSync(folder).sort()).toEqual(['a.db', 'a.keys']);
  expect(statSync(join(folder, 'a.keys')).mode & 0o777).toBe(0o600);
  const stored = readFileSync(join(folder, 'a.db'), 'latin1');
  expect(stored).toContain('canned');
  expect(stored).not.toMatch(/sk_from|provider-secret|PRIVATE KEY/);
});

test.each([
  ['soat: { project: [] }', /world.yaml.*projects/s],
  ['soat: { projects: [{ id: a }, { id: a }] }', /repeats projects.0.id/],
  ['soat: { projects: [{ id: a, agents: [{ id: b, providerId: c }] }] }', /must name a provider of its project/],
])('the world "%s" is refused', async (text, message) => {
  await expect(start({ world: worldFile(text) })).rejects.toThrow(message);
});

test('a lost key file, a busy port and bad options each name their remedy', async () => {
  const folder = tempFolder();
  const { url } = await start({ db: join(folder, 'a.db') });
  rmSync(join(folder, 'a.keys'));
  await expect(start({ db: join(folder, 'a.db') })).rejects.toThrow(/another secret.*--keys-file/);
  await expect(start({ port: Number(new URL(url).port) })).rejects.toThrow(/in use.*--port/);
  await expect(start({ apis: ['saot'] })).rejects.toThrow(/Did you mean "soat"/);
  await expect(start({ timeScale: 0 })).rejects.toThrow(/time scale/);
  await expect(start({ secret: 'short' })).rejects.toThrow(/shorter than 32/);
});
