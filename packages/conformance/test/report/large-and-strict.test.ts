import { afterEach, expect, test, vi } from 'vitest';
import { applyBaseline } from '../../src/baseline/apply.ts';
import { updateBaseline, updated } from '../../src/baseline/update.ts';
import { annotations } from '../../src/report/github.ts';
import { junitXml } from '../../src/report/junit.ts';
import { showProgress } from '../../src/report/terminal/progress.ts';
import { formatReport } from '../../src/report/terminal/report.ts';
import { plain } from '../../src/report/terminal/style.ts';
import { finding, report, withRules } from './sample.ts';

afterEach(() => vi.useRealTimers());

test.each([true, false])(
  'with strict %s, a warning fails the run just then, unless a baseline accepts it',
  (strict) => {
    const none = { findings: [] };
    const judged = applyBaseline({ ...report([finding({ severity: 'warning' })]), strict }, none);
    expect(judged.verdict).toBe(strict ? 'failed' : 'passed');
    expect(junitXml(judged).includes('<failure')).toBe(strict);
    expect(annotations(judged)[0]).toMatch(strict ? /^::error/ : /^::warning/);
    const baseline = updated(none, updateBaseline(judged, none));
    expect([baseline.findings.length, applyBaseline(judged, baseline).verdict]).toEqual([Number(strict), 'passed']);
  },
);

test('the terminal names each of 80 findings and stays short, if a file has the rest', () => {
  const findings = Array.from({ length: 80 }, (_, at) => finding({ id: `soat/tags/patch-merges:${at}.` }));
  const skipped = Array.from({ length: 300 }, (_, at) => ({
    id: `soat/r${at}`,
    status: 'skipped' as const,
    reason: 'No.',
  }));
  const large = withRules(report(findings), ...skipped);
  const text = formatReport(large, plain, { inFull: 'report.html' });
  expect(findings.filter(({ id }) => !text.includes(id))).toEqual([]);
  expect(text).toContain('… and 290 more, in report.html');
  expect(text.split('\n').length).toBeLessThan(350);
  expect(formatReport(large, plain)).toContain('soat/r299');
});

test('a log gets a line of progress now and then', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const lines: string[] = [];
  const { update } = showProgress((line) => lines.push(line), plain);
  for (let done = 1; done <= 15; done++) {
    update({ api: 'shop', phase: 'directed', done, total: 400, requests: 9 * done, findings: 0 });
    vi.advanceTimersByTime(1000);
  }
  expect(lines).toEqual(['shop: directed\n', 'shop: directed 11/400, 99 requests\n']);
});
