import { check, type Report } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { catalogue } from '../../bench/faults/catalogue/domus.ts';
import { deploy } from '../../bench/faults/deploy.ts';
import { checkWith } from '../../bench/faults/measure.ts';
import { idsOf } from './against.ts';

// A whole run is some thousand requests, which takes long on a busy machine.
vi.setConfig({ testTimeout: 300_000 });

const mutation = (id: string) => [...catalogue.faults, ...catalogue.variants].find((one) => one.id === id)!;
const basic = ({ token, userId, familyId }: any) => ({ token, userId, familyId });

const skipped = (report: Report) =>
  Object.fromEntries(
    report.apis.domus!.rules.list.filter(({ status }) => status === 'skipped').map(({ id, reason }) => [id, reason]),
  );

async function deployed(...ids: string[]) {
  const { config, close } = await deploy('domus', ids.map(mutation));
  onTestFinished(close);
  return config;
}

test('the reference server keeps every rule, and shows every response and transition', async () => {
  const report = await checkWith('domus', [], 1);
  expect(idsOf(report)).toEqual([]);
  expect(skipped(report)).toEqual({});
  const { operations, responses, transitions } = report.apis.domus!;
  expect(operations).toMatchObject({ covered: 12, total: 12 });
  expect(responses).toEqual({ covered: 24, total: 24 });
  expect(transitions.covered).toBe(transitions.total);
  expect(report.requests).toBeLessThanOrEqual(1400);
});

test("one tenant's basic credentials pass, and each skipped rule names its field", async () => {
  const server = await startServer({ apis: ['domus'], log: false });
  onTestFinished(() => server.close());
  const { url, tenants } = server.config.apis.domus!;
  const report = await check({ config: { apis: { domus: { url, tenants: [basic(tenants[0])] } } }, seed: 1, runs: 0 });

  expect(idsOf(report)).toEqual([]);
  expect(report.verdict).toBe('passed');
  expect(report.apis.domus!.operations.covered).toBe(12);
  expect(report.apis.domus!.leftovers.length).toBeLessThanOrEqual(40);
  expect(skipped(report)).toEqual({
    'domus/auth/expired-token-refused': 'Set apis.domus.tenants[0].expiredToken.',
    'domus/envelope/failure': 'Set listeners.model.',
    'domus/isolation/foreign-id-refused': 'Set apis.domus.tenants[1].',
    'domus/isolation/other-family': 'Set apis.domus.tenants[0].secondFamilyId.',
    'domus/isolation/other-member': 'Set apis.domus.tenants[0].relativeUserId.',
    'domus/list/scoped': 'Set apis.domus.tenants[1].',
    'domus/send/model-gets-conversation': 'Set listeners.model.',
    'domus/send/model-gets-voice-turns': 'Set listeners.model.',
  });
});

test('errors as 200, a bare envelope and a gateway that replaces X-User-ID pass together', async () => {
  const config = await deployed('errors-as-200', 'bare-envelope', 'user-header-replaced');
  const report = await check({ config, seed: 1, runs: 0 });
  expect(idsOf(report)).toEqual([]);
  expect(report.apis.domus!.responses).toEqual({ covered: 24, total: 24 });
});

describe('where every error is a 200, the preflight', () => {
  test.each([
    ['token', 'mistaken-secret'],
    ['userId', '11111111-1111-4111-8111-111111111111'],
    ['familyId', '11111111-1111-4111-8111-111111111111'],
  ])('still names a wrong %s', async (field, value) => {
    const { url, tenants } = (await deployed('errors-as-200')).apis.domus!;
    const config = { apis: { domus: { url, tenants: [{ ...basic(tenants[0]), [field]: value }] } } };
    await expect(check({ config })).rejects.toThrow(`apis.domus.tenants[0].${field} `);
  });
});
