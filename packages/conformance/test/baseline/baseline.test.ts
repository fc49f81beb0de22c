import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { applyBaseline, updateBaseline } from '../../src/baseline/compare.ts';
import { readBaseline, writeBaseline } from '../../src/baseline/file.ts';
import { finding, report } from '../report/sample.ts';

const folder = mkdtempSync(join(tmpdir(), 'turnwise-baseline-'));
afterAll(() => rmSync(folder, { recursive: true }));

const known = { id: 'soat/tags/patch-merges', reason: 'Reported.', operations: ['mergeTags'] };
const spread = finding({ also: [finding({ operation: 'other' })] });

test('accepts a listed finding, and fails on a new one of the same rule', () => {
  expect(applyBaseline(report(), { findings: [known] })).toMatchObject({
    verdict: 'passed',
    findings: [{ accepted: 'Reported.' }],
  });
  const more = report([finding(), finding({ id: `${known.id}:new` })]);
  expect(applyBaseline(more, { findings: [known] }).verdict).toBe('failed');
});

test('counts a finding that has spread as new, unless its entry names no operations', () => {
  expect(applyBaseline(report([spread]), { findings: [known] })).toMatchObject({
    verdict: 'failed',
    findings: [{ spread: ['other'] }],
  });
  expect(applyBaseline(report([spread]), { findings: [{ ...known, operations: undefined }] }).verdict).toBe('passed');
});

test('fails on a listed finding that is fixed, and drops it on a rewrite', () => {
  const baseline = { findings: [{ ...known, id: `${known.id}:cause` }] };
  expect(applyBaseline(report([]), baseline)).toMatchObject({ verdict: 'failed', fixed: [`${known.id}:cause`] });
  expect(updateBaseline(report([]), baseline).findings).toEqual([]);
});

test.each([
  ['its rule was skipped', { id: 'soat/isolation/a' }],
  ['its rule was not selected', { id: 'soat/other/rule' }],
  ['its API was not checked', { id: 'elva/tags/patch-merges' }],
  ['its operation was never called', { operations: ['neverCalled'] }],
  ['it is intermittent', { intermittent: true }],
])('does not call a finding fixed if %s', (_why, change) => {
  const baseline = { findings: [{ ...known, ...change }] };
  expect(applyBaseline(report([]), baseline)).toMatchObject({ verdict: 'passed', fixed: [] });
  expect(updateBaseline(report([]), baseline).findings).toEqual(baseline.findings);
});

test('does not call a finding fixed if a limit cut its rule short', () => {
  const cutShort = report([]);
  cutShort.apis.soat!.rules.list[0]!.partial = true;
  expect(applyBaseline(cutShort, { findings: [known] }).fixed).toEqual([]);
});

test('never turns an incomplete run green', () => {
  for (const findings of [[], [finding()]]) {
    const cutShort = report(findings, { incomplete: 'Interrupted.' });
    expect(applyBaseline(cutShort, { findings: [known] })).toMatchObject({ verdict: 'incomplete', fixed: [] });
  }
});

test.each(['known.json', 'known.yaml'])('rewrites %s with its reasons, so that the run passes', async (name) => {
  const file = join(folder, name);
  const fresh = finding({ id: 'soat/a', repeats: 'intermittent' });
  const found = report([spread, fresh, finding({ id: 'soat/w', severity: 'warning' })]);
  await writeBaseline(file, updateBaseline(found, { findings: [known] }));
  const baseline = await readBaseline(file);
  expect(baseline.findings).toMatchObject([
    { id: 'soat/a', intermittent: true },
    { ...known, operations: ['mergeTags', 'other'] },
  ]);
  expect(applyBaseline(found, baseline).verdict).toBe('passed');
});

test('explains a missing file and an id that is listed twice', async () => {
  const file = join(folder, 'twice.yaml');
  await expect(readBaseline(file)).rejects.toThrow('add --write-baseline');
  writeFileSync(file, 'findings:\n- { id: a, reason: b }\n- { id: a, reason: c }\n');
  await expect(readBaseline(file)).rejects.toThrow('twice.yaml:3: findings[1].id: Listed twice.');
});
