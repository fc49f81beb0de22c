import { describe, expect, test } from 'vitest';
import { applyBaseline } from '../../src/baseline/apply.ts';
import type { Baseline, BaselineEntry } from '../../src/baseline/schema.ts';
import { entryFor, updateBaseline, updated } from '../../src/baseline/update.ts';
import type { Finding, Report, RuleResult } from '../../src/report/report.ts';
import { CRASH, crash, finding, report, step, withRules } from '../report/sample.ts';

const RULE = 'soat/tags/patch-merges';
const known = { id: RULE, reason: 'Reported.', operations: ['mergeTags'] };
const spread = finding({ also: [finding({ operation: 'other' })] });
const judged = (findings: Finding[], ...entries: BaselineEntry[]) =>
  applyBaseline(report(findings), { findings: entries });
const accepted = (...args: Parameters<typeof judged>) => judged(...args).findings.map((one) => Boolean(one.accepted));
const rewritten = (from: Report, baseline: Baseline) => updated(baseline, updateBaseline(from, baseline));

describe('an entry', () => {
  test('accepts its finding, and not a new one of the same rule', () => {
    expect(judged([finding()], known)).toMatchObject({ verdict: 'passed', findings: [{ accepted: 'Reported.' }] });
    expect(accepted([finding(), finding({ id: `${RULE}:new` })], known)).toEqual([true, false]);
  });

  test('does not accept a finding that has spread, unless it names no operations', () => {
    expect(judged([spread], known)).toMatchObject({ verdict: 'failed', findings: [{ spread: ['other'] }] });
    expect(judged([spread], { ...known, operations: undefined }).verdict).toBe('passed');
  });

  test('does not accept a finding that now breaks another rule too', () => {
    const wider = finding({ rules: [RULE, 'soat/values/keys-kept'] });
    expect(judged([wider], entryFor(finding())).findings[0]!.spread).toEqual(['soat/values/keys-kept']);
  });

  test.each([
    ['a random sequence', { random: true }],
    ['a burst', { steps: [step('PUT', '/a', 1, { burst: 1 })] }],
    ['a warning', { rule: 'soat/values/whitespace-kept' }],
  ])('still accepts a finding that %s showed somewhere else', (_how, change) => {
    const other = finding({ operation: 'other', rule: 'soat/values/keys-kept', ...change });
    const wider = finding({ also: [other], operations: ['mergeTags', 'other'], rules: [RULE, other.rule] });
    expect(accepted([wider], entryFor(finding()))).toEqual([true]);
  });

  test("with a rule's id accepts all of that rule's findings, on the operations that it names", () => {
    const findings = [crash('nul'), crash('long'), crash('nul', 'getChat'), finding()];
    expect(accepted(findings, { id: CRASH, reason: 'All.' })).toEqual([true, true, true, false]);
    const one = { id: CRASH, reason: 'One.', operations: ['createChat'] };
    expect(accepted(findings, one)).toEqual([true, true, false, false]);
  });

  test('that is nearly right is pointed out at the finding', () => {
    const [first] = judged([crash('nul-text')], { id: `${CRASH}:createChat:nul-txt`, reason: 'a' }).findings;
    expect(first!.resembles).toBe(`${CRASH}:createChat:nul-txt`);
  });

  test('accepts its cause under the id that it has when --rule leaves its first rule out', () => {
    const entry = { ...entryFor(crash('nul')), operations: ['createChat', 'mergeTags'], rules: [CRASH, RULE] };
    expect(accepted([finding()], entry)).toEqual([true]);
    const withBoth = withRules(report(), { id: CRASH, status: 'passed' });
    expect(applyBaseline(withBoth, { findings: [entry] }).findings[0]!.accepted).toBeUndefined();
  });
});

describe('when a part of a rule has become a warning', () => {
  const entry = { id: 'soat/completions/content-or-document', reason: 'Old.', operations: ['mergeTags'] };
  const warning = { id: 'soat/completions/content-required', rule: 'soat/completions/content-required' };
  const run = (...findings: Finding[]) =>
    applyBaseline(withRules(report(findings), { id: entry.id, status: 'passed' }), { findings: [entry] });

  test('its entry is not called fixed while that warning shows on its operation', () => {
    const shown = run(finding({ ...warning, severity: 'warning' }));
    expect(shown).toMatchObject({ verdict: 'passed', fixed: [], unseen: [{ id: entry.id }] });
    expect(run(finding({ ...warning, severity: 'warning', operation: 'other' })).fixed).toEqual([entry.id]);
    expect(run().fixed).toEqual([entry.id]);
  });
});

describe('when ids have changed', () => {
  const old = { id: `${CRASH}:createChat`, reason: 'Old.', operations: ['createChat'] };
  const merged = crash('nul', 'createChat', {
    aliases: [old.id, RULE],
    rules: [CRASH, RULE],
    operations: ['createChat', 'mergeTags'],
  });

  test("a release's entries accept the one finding that they have become, and are rewritten as one", () => {
    expect(judged([merged], old, known)).toMatchObject({ verdict: 'passed', fixed: [] });
    expect(rewritten(report([merged]), { findings: [old, known] }).findings).toEqual([
      { id: merged.id, reason: 'Old. Reported.', operations: ['createChat', 'mergeTags'], rules: [CRASH, RULE] },
    ]);
  });

  test('an entry accepts a finding that has moved to another rule, only under its former id', () => {
    const moved = { id: 'soat/tags/other', rule: 'soat/tags/other' };
    expect(accepted([finding({ ...moved, aliases: [RULE] })], known)).toEqual([true]);
    expect(accepted([finding(moved)], known)).toEqual([false]);
  });

  test('an entry for a part does not hide the graver fault that took it in', () => {
    expect(judged([merged], { id: RULE, reason: 'a' }).findings[0]!.spread).toEqual([CRASH]);
  });

  test("a release's entry accepts the findings that it was split into, and after a rewrite no other", () => {
    const two = [crash('nul'), crash('long')];
    expect(accepted(two, old)).toEqual([true, true]);
    const { findings } = rewritten(report(two), { findings: [old] });
    expect(findings.map(({ reason }) => reason)).toEqual(['Old.', 'Old.']);
    expect(accepted([...two, crash('empty')], ...findings)).toEqual([true, true, false]);
  });

  test('a new entry for a whole operation does not hide a crash of its own kind', () => {
    expect(accepted([crash('nul')], { ...old, rules: [CRASH] })).toEqual([false]);
  });

  test('a narrowed run renames nothing', () => {
    const narrowed = { ...report([merged]), selection: { rules: ['soat'] } };
    expect(rewritten(narrowed, { findings: [old, known] }).findings).toEqual([old, known]);
  });
});

describe('a listed finding that does not show', () => {
  test('fails the run as fixed, and a rewrite drops it', () => {
    const baseline = { findings: [{ ...known, id: `${RULE}:cause` }] };
    expect(applyBaseline(report([]), baseline)).toMatchObject({ verdict: 'failed', fixed: [`${RULE}:cause`] });
    expect(rewritten(report([]), baseline).findings).toEqual([]);
  });

  test.each([
    ['its rule was skipped', { id: 'soat/isolation/a' }],
    ['its rule was not selected', { id: 'soat/other/rule' }],
    ['its API was not checked', { id: 'elva/tags/patch-merges' }],
    ['its operation was never called', { operations: ['neverCalled'] }],
    ['it is intermittent', { intermittent: true }],
    ['it is a race that the release did not mark', { id: 'soat/concurrency/appends' }],
    ['a finding blocks its rule', { id: 'soat/blocked' }],
    ['its rule was cut short', { id: 'soat/partial' }],
  ])('is not fixed if %s', (_why, change) => {
    const baseline = { findings: [{ ...known, ...change }] };
    const run = withRules(
      report([]),
      { id: 'soat/concurrency/appends', status: 'passed' },
      { id: 'soat/blocked', status: 'undecided', blockedBy: 'soat/x' },
      { id: 'soat/partial', status: 'passed', partial: true },
    );
    const unseen = [{ id: baseline.findings[0]!.id }];
    expect(applyBaseline(run, baseline)).toMatchObject({ verdict: 'passed', fixed: [], unseen });
    expect(rewritten(run, baseline).findings).toEqual(baseline.findings);
  });

  test.each([
    ['came in a burst', { steps: [step('PUT', '/a', 1, { burst: 1 })] }],
    ['came in a random sequence', { random: true }],
    ['was not repeated', { repeats: 'unconfirmed' as const }],
  ])('is not fixed if it %s when it was written', (_why, change) => {
    const baseline = rewritten(report([finding(change)]), { findings: [] });
    expect(applyBaseline(report([]), baseline).verdict).toBe('passed');
  });
});

describe('a rule that ran when the baseline was written', () => {
  const ID = 'soat/auth/required';
  const baseline = rewritten(withRules(report([]), { id: ID, status: 'passed' }), { findings: [] });
  const skipped = (reason: string): Partial<RuleResult> => ({ id: ID, status: 'skipped', reason });
  const noTenant = withRules(report([]), skipped('Set apis.soat.tenants[1].'));

  test('and is skipped now makes the run incomplete, until a rewrite', () => {
    expect(baseline.rulesRun).toEqual([ID, RULE]);
    const { verdict, apis } = applyBaseline(noTenant, baseline);
    expect(verdict).toBe('incomplete');
    expect(apis.soat!.gaps).toMatchObject([{ cause: expect.stringContaining('tenants[1]'), rules: [ID] }]);
    expect(applyBaseline(noTenant, rewritten(noTenant, baseline)).verdict).toBe('passed');
  });

  test('and is lost keeps any finding from counting as fixed, as does a run with no model turns', () => {
    expect(applyBaseline(noTenant, { ...baseline, findings: [known] })).toMatchObject({
      verdict: 'incomplete',
      fixed: [],
    });
    const noTurns = { ...report([]), selection: { settings: ['limits.modelTurns'] } };
    expect(applyBaseline(noTurns, { findings: [known] })).toMatchObject({ verdict: 'passed', fixed: [] });
  });

  test('is missed if its API has left the config', () => {
    const { verdict, gaps } = applyBaseline(report([]), { findings: [], rulesRun: ['elva/auth/required'] });
    expect([verdict, gaps![0]!.cause]).toEqual(['incomplete', expect.stringContaining('no apis.elva')]);
  });

  test.each([
    [{ rules: ['soat/tags'] }, report([]), 'passed'],
    [{ apis: ['elva' as const] }, report([]), 'passed'],
    [{ operations: ['mergeTags'] }, report([]), 'passed'],
    [{ settings: ['limits.modelTurns'] }, withRules(report([]), skipped('Raise limits.modelTurns.')), 'passed'],
    [{ settings: ['limits.readOnly'] }, withRules(report([]), skipped('It had nothing to judge.')), 'passed'],
    [{ operations: ['mergeTags'] }, withRules(report([]), skipped('--operation leaves it out.')), 'passed'],
    [{ operations: ['mergeTags'] }, noTenant, 'incomplete'],
    [{}, withRules(report([]), skipped('Raise limits.modelTurns.')), 'incomplete'],
    [{ settings: ['limits.modelTurns'] }, noTenant, 'incomplete'],
    [{ rules: ['soat/auth'] }, noTenant, 'incomplete'],
  ])('is not missed if this run left it out on purpose: %j (%#)', (selection, run, verdict) => {
    expect(applyBaseline({ ...run, selection }, baseline).verdict).toBe(verdict);
    expect(rewritten({ ...run, selection }, baseline).rulesRun!.includes(ID)).toBe(verdict === 'passed');
  });
});

test('a baseline never turns an incomplete run green', () => {
  for (const findings of [[], [finding()]]) {
    const cutShort = report(findings, { incomplete: 'Interrupted.' });
    expect(applyBaseline(cutShort, { findings: [known] })).toMatchObject({ verdict: 'incomplete', fixed: [] });
  }
});
