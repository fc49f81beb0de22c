import { copyFileSync, readFileSync } from 'node:fs';
import { check } from '@turnwise/conformance';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { queryPostgres } from '../../packages/server/test/support/postgres.ts';
import { callersOf, ok } from '../durability/support/callers.ts';
import { DATABASES, freshDb } from '../durability/support/databases.ts';
import { serverOn } from '../durability/support/server.ts';
import { fixture, readFixture } from './fixtures.ts';
import { signsOfWorld } from './world.ts';

test.for(DATABASES)("the release's %s database reads as it did, under the release's config", async (kind, context) => {
  const name = kind === 'SQLite' ? 'sqlite' : 'postgres';
  const db = await freshDb(kind, context);
  if (kind === 'SQLite') copyFileSync(fixture('sqlite.db'), db);
  else await queryPostgres(db, readFileSync(fixture('postgres.sql'), 'utf8'));
  const { madeAt, origin, answers } = readFixture(`${name}.json`);

  // The config's JWTs last a year.
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(madeAt), shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const { url } = await serverOn(db);
  vi.stubEnv('TURNWISE_FIXTURE_URL', url);
  const config = fixture(`${name}.config.yaml`);
  const callers = callersOf(parse(readFileSync(config, 'utf8').replaceAll('${TURNWISE_FIXTURE_URL}', url)));

  expect(new Set(answers.map(({ api }: any) => api)).size).toBe(4);
  for (const { api, path, body } of answers) {
    const expected = JSON.parse(JSON.stringify(body).replaceAll(origin, url));
    expect(await ok(callers[api as 'soat'].call('GET', path)), `${api} ${path}`).toMatchObject(expected);
  }

  // The preflight tries every credential and fixture of the config, and these rules write beside the old rows.
  const rules = [
    'elva/auth/revoked-key-refused',
    'elva/manual',
    'soat/tags',
    'velents/messages',
    'domus/isolation/other-family',
    'domus/isolation/other-member',
  ];
  const report = await check({ config, rules, runs: 0, seed: 1 });
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  const results = Object.values(report.apis).flatMap((api) => api.rules.list);
  const chosen = results.filter(({ id }) => rules.some((prefix) => id.startsWith(prefix)));
  expect(chosen.length).toBeGreaterThan(rules.length);
  expect(chosen.filter(({ status }) => status !== 'passed')).toEqual([]);
});

test("the release's world seeds a server that answers as the release's did", async () => {
  const server = await serverOn('memory', { world: fixture('world.yaml'), fixtures: true });
  expect(await signsOfWorld(server)).toMatchObject(readFixture('world.json'));
});
