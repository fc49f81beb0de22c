import { JSDOM } from 'jsdom';
import { describe, expect, test } from 'vitest';
import { finishReport } from '../../src/report/finish.ts';
import { htmlPage } from '../../src/report/html/page.ts';
import { junitXml } from '../../src/report/junit.ts';
import type { Report } from '../../src/report/report.ts';
import { finding, hostile, hostileFinding, report } from './sample.ts';

const select = (text: string, contentType = 'text/html') => {
  const { document } = new JSDOM(text, { contentType }).window;
  return (selector: string): Element[] => [...document.querySelectorAll(selector)];
};
const texts = (elements: Element[]) => elements.map((element) => element.textContent);
const attacked = () =>
  report([hostileFinding()], {
    url: hostile,
    incomplete: hostile,
    leftovers: [{ kind: 'a', id: hostile, reason: hostile }],
  });

describe('report.html', () => {
  const page = (from: Report) => select(htmlPage(finishReport(from)));

  test("keeps a target's text as text, and loads nothing", () => {
    const all = page(attacked());
    expect(all('script, link, img, [src], [href]:not([href^="#"])')).toEqual([]);
    expect(texts(all('.message'))[0]).toContain('</pre><script>alert(1)</script>"\'&]]>\\u001b');
  });

  test('shows the verdict, the grid and the marked transitions', () => {
    const all = page(report([finding(), finding({ id: 'w', severity: 'warning' })]));
    expect(texts(all('h1, .finding.failed .id, .finding.warned .id'))).toEqual([
      'Failed',
      'soat/tags/patch-merges',
      'w',
    ]);
    expect(all('.grid .cell').map((cell) => `${cell.classList[1]} ${cell.textContent}`)).toEqual([
      'failed 3',
      'skipped 0',
      'skipped 0',
      'skipped 0',
    ]);
    expect(texts(all('svg text[class]:not(.name)')).map((text) => text!.replace('soat/states/close', ''))).toEqual([
      '✓ close',
      '○ reopen',
      '✗ refuses send',
    ]);
    expect(all('svg')[0]!.outerHTML).not.toContain('NaN');
    for (const link of all('a')) expect(all(`[id="${link.getAttribute('href')!.slice(1)}"]`)).toHaveLength(1);
  });
});

describe('junit.xml', () => {
  const results = (from: Report) =>
    select(junitXml(from), 'text/xml')('testcase').map((each) => each.firstElementChild?.tagName ?? 'passed');

  test('has one case a rule, with totals', () => {
    expect(results(report())).toEqual(['failure', 'passed', 'skipped', 'skipped']);
    expect(junitXml(report())).toContain('<testsuite name="soat" tests="4" failures="1" errors="0" skipped="2"');
  });

  test('is well formed whatever a target says, and fails an incomplete run', () => {
    expect(results(attacked())).toEqual(['failure', 'passed', 'skipped', 'skipped', 'failure']);
  });

  test('skips an accepted finding, and fails a fixed one', () => {
    const baseline = { findings: [{ id: 'soat/tags/patch-merges', reason: 'Reported.' }] };
    expect(results(finishReport(report(), baseline))[0]).toBe('skipped');
    expect(results(finishReport(report([]), baseline))[0]).toBe('failure');
  });
});
