// What stands between the suite and a correct server is never laid to the server. `npm run bench:faults` has more kinds.
import { expect, test } from 'vitest';
import { catalogue } from '../../bench/faults/catalogue/soat.ts';
import { errorsOf, findingsFor, measure, type Setup } from '../../bench/faults/measure.ts';
import { surrounding } from '../../bench/faults/surroundings/all.ts';
import { idsOf } from './against.ts';

const fault = catalogue.faults.find(({ id }) => id === 'tags-patch-replaces')!;

/** The directed pass on a reference server behind a surrounding, which must have acted. */
async function behind(id: string, setup: Partial<Setup> = {}) {
  const options = { runs: 0, ...setup.options };
  const outcome = await measure({
    api: 'soat',
    mutations: [],
    seed: 1,
    surrounding: surrounding(id),
    ...setup,
    options,
  });
  if (!outcome.report) throw outcome.refusal;
  expect(outcome.acted).toBeGreaterThan(0);
  return { ...outcome.report, acted: outcome.acted };
}

test('an expired token is renewed', async () => {
  const report = await behind('token-from-oauth');
  expect([report.verdict, report.apis.soat?.incomplete, idsOf(report)]).toEqual(['passed', undefined, []]);
});

test('a token that expires for good ends the run with that cause, and no finding', async () => {
  const report = await behind('token-expires');
  expect([report.verdict, idsOf(report)]).toEqual(['incomplete', []]);
  expect(report.apis.soat?.gaps).toMatchObject([{ cause: expect.stringMatching(/token|credential/i) }]);
});

test('gzipped answers give the same verdict, on a clean server and on a faulty one', async () => {
  const options = { rules: ['soat/tags', 'soat/completions'] };
  const clean = await behind('gzip', { options });
  expect([clean.verdict, idsOf(clean)]).toEqual(['passed', []]);
  const faulty = await behind('gzip', { options, mutations: [fault] });
  expect(findingsFor(fault, faulty)).toHaveLength(1);
  expect(faulty.findings).toHaveLength(1);
});

test('a framework that redirects unless Accept asks for JSON gives the same verdict', async () => {
  const options = { rules: ['velents/auth', 'velents/requests', 'velents/envelope'] };
  const report = await behind('login-redirect', { api: 'velents', options });
  expect([report.verdict, idsOf(report)]).toEqual(['passed', []]);
});

test('2 of 100 connections reset are counted, and no error', async () => {
  const report = await behind('reset-after');
  expect(errorsOf(report).map(({ id }) => id)).toEqual([]);
  expect(report.apis.soat?.interference).toMatchObject([{ kind: 'connection', requests: report.acted }]);
});

test('reads that lag by 300 ms give one warning that says so, and a pass', async () => {
  const report = await behind('read-lag-300', { options: { rules: ['soat/tags'] } });
  expect(report.findings).toMatchObject([{ rule: 'soat/reads/current', severity: 'warning' }]);
  expect(report.verdict).toBe('passed');
}, 180_000);
