import { expect, test } from 'vitest';
import { compareReports } from '../../src/diff/compare-reports.ts';
import { formatDiff } from '../../src/diff/format-diff.ts';
import type { Finding } from '../../src/report/report.ts';
import { plain } from '../../src/report/terminal/style.ts';
import { CRASH, crash, finding, report, withRules } from '../report/sample.ts';

const run = (...findings: Finding[]) => withRules(report(findings), { id: CRASH });

test('says what is new, fixed and no longer checked', () => {
  const leak = finding({ id: 'soat/isolation/a', rule: 'soat/isolation/a' });
  const before = withRules(run(crash('nul'), crash('long'), leak), { id: leak.id, status: 'failed' });
  const diff = compareReports(before, { ...run(crash('nul'), crash('empty')), selection: { rules: [CRASH] } });
  expect(diff.verdict).toBe('failed');
  expect(formatDiff(diff, plain)).toBe(`New
  ✗ ${CRASH}:createChat:empty   createChat: The server answered 500.

Fixed
  ✓ ${CRASH}:createChat:long   createChat: The server answered 500.

Not seen, but perhaps still there
  ? soat/isolation/a   mergeTags: The tags of {1} differ.
    Its rule did not run. Set apis.soat.tenants[1].

No longer checked
  Set apis.soat.tenants[1].
    soat/isolation/a

Findings: 1 new, 1 fixed, 1 not seen, 1 unchanged. 1 rule no longer checked.
`);
});

test.each([
  ['nothing has changed', run(finding()), run(finding()), 'passed'],
  ['a finding is fixed', run(finding()), run(), 'passed'],
  ['a warning is new', run(), run(finding({ severity: 'warning' })), 'passed'],
  ['a warning has become an error', run(finding({ severity: 'warning' })), run(finding()), 'failed'],
  ['an error has spread', run(finding()), run(finding({ operations: ['other'] })), 'failed'],
  ['a rule no longer runs', run(), report([]), 'incomplete'],
  ['the new run has a gap', report([]), report([], { incomplete: 'Cut.' }), 'incomplete'],
])('if %s', (_what, before, after, verdict) => {
  expect(compareReports(before, after).verdict).toBe(verdict);
});

test("knows a release's finding under its new ids, in either order", () => {
  const released = run(crash('', 'createChat', { id: `${CRASH}:createChat`, aliases: undefined, rules: undefined }));
  const current = run(crash('nul'), crash('long'));
  expect(compareReports(released, current)).toMatchObject({ new: [], fixed: [], verdict: 'passed' });
  expect(compareReports(current, released)).toMatchObject({ new: [], fixed: [], verdict: 'passed' });
});

test('calls nothing fixed when a setting has been lost, since the fault may need it to show', () => {
  const before = withRules(run(crash('nul')), { id: 'soat/isolation/a' });
  expect(compareReports(before, run())).toMatchObject({ fixed: [], unseen: [{ id: crash('nul').id }] });
});
