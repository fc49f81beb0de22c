import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { JSDOM } from 'jsdom';
import { marked } from 'marked';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { registry } from '../../src/apis/registry.ts';
import { citePointer } from '../../src/report/citation.ts';
import { emptyReport, finishReport } from '../../src/report/finish.ts';
import { annotations } from '../../src/report/github.ts';
import { htmlPage } from '../../src/report/html/page.ts';
import { junitXml } from '../../src/report/junit.ts';
import { markdownPage } from '../../src/report/markdown/page.ts';
import { testOutcome } from '../../src/report/outcomes.ts';
import type { Report } from '../../src/report/report.ts';
import { formatReport } from '../../src/report/terminal/report.ts';
import { plain } from '../../src/report/terminal/style.ts';
import { finding, hostile, hostileFinding, report, step, withRules } from './sample.ts';

const gap = { cause: 'The run used its 1 model turn.', remedy: 'Raise limits.modelTurns.', rules: ['soat/cut'] };
const burst = [201, 500].map((status) => step('POST', '/a', {}, { burst: 1, response: { status, headers: {} } }));
const eventful = finishReport(
  withRules(
    report(
      [
        finding({
          steps: burst,
          harm: 'data',
          citation: citePointer(registry.soat, '#/components/schemas/ConversationRecord'),
        }),
      ],
      {
        contractVersion: '9.8.7',
        gaps: [gap],
        interference: [{ kind: 'connection', message: 'A connection was reset.', requests: 2 }],
        sideEffects: { documents: 14 },
      },
    ),
    { id: 'soat/cut', status: 'undecided', reason: gap.cause, durationMs: 1250 },
    { id: 'soat/behind', status: 'undecided', blockedBy: 'soat/tags/patch-merges' },
  ),
);
const dead = emptyReport({ cause: 'It was killed.', remedy: 'Run it again.' });
const attacked = report([hostileFinding()], { gaps: [{ cause: hostile, remedy: hostile, rules: [hostile] }] });

const parse = (text: string, contentType = 'text/html') => new JSDOM(text, { contentType }).window.document;
const rendered = (from: Report) => parse(marked.parse(markdownPage(from)) as string);

/** What a reader of each format sees. */
const formats = {
  terminal: (from: Report) => formatReport(from, plain),
  html: (from: Report) => parse(htmlPage(from)).body.textContent,
  markdown: (from: Report) => rendered(from).body.textContent,
  junit: (from: Report) => parse(junitXml(from), 'text/xml').documentElement.textContent,
};

describe.each(Object.entries(formats))('%s', (_name, show) => {
  test('tells what was not checked, what interfered, what was left, a burst and the versions', () => {
    const text = show(eventful);
    for (const part of [
      gap.cause,
      gap.remedy,
      'soat/cut',
      'Blocked by soat/tags/patch-merges.',
      'A connection was reset. (connection, 2 requests)',
      '14 × documents',
      '2 requests at once, answered 1 × 201, 1 × 500',
      'curl --parallel',
      `Turnwise ${manifest.version}`,
      'soat contract 9.8.7',
    ]) {
      expect(text).toContain(part);
    }
    expect(text).toMatch(/the schema ConversationRecord, at specs\/soat\/\S+\.yaml:\d+/);
    expect(text).not.toContain('#/components');
  });

  test('tells why a run has no results', () => {
    expect(show(dead)).toMatch(/It was killed\.\s*Run it again\./);
  });
});

describe('junit.xml', () => {
  const schema = createRequire(import.meta.url).resolve('mocha-junit-reporter/test/resources/jenkins-junit.xsd');

  test.each([[eventful], [dead], [attacked]])("validates against Jenkins' schema (%#)", (from) => {
    const validate = (input: string) =>
      execFileSync('xmllint', ['--noout', '--schema', schema, '-'], { input, stdio: 'pipe' });
    expect(() => validate(junitXml(from))).not.toThrow();
    expect(() => validate(junitXml(from).replace('<testsuites', '<testsuites skipped="0"'))).toThrow('skipped');
  });

  test('gives an undecided rule as an error, with its time', () => {
    expect(junitXml(eventful)).toContain('name="soat/cut" time="1.250"><error type="undecided"');
  });
});

test('a test runner fails every rule of a finding, and tells the finding once', () => {
  const run = report([finding({ rules: ['soat/tags/patch-merges', 'soat/states/close'] })]);
  const [own, other] = run.apis.soat!.rules.list.map((rule) => testOutcome(rule, run));
  expect([own!.status, other!.status]).toEqual(['failed', 'failed']);
  expect([own!.details.includes('received'), other!.details.includes('received')]).toEqual([true, false]);
});

describe('report.md', () => {
  test.each([
    '<img src=x> [a](http://b.example) ![c](d) **e** `f` | g',
    '```\n# heading\n</details><script>',
    '_a_ __b__ c_d_ [e][f] [g](h) a[1]',
    'www.example.com @someone #12 $x$',
  ])("keeps a target's %j as text", (text) => {
    const from = report([finding({ message: text, received: text, steps: [step('POST', `/${text}`, text)] })]);
    const page = rendered(finishReport(from));
    expect([...page.querySelectorAll('a, img, script, h3 strong, h3 em')]).toEqual([]);
    expect(page.querySelector('h3')!.textContent).toBe(`1. mergeTags: ${text.replaceAll('\n', '\\n')}`);
  });

  test.each(['1. a', '- a', '[a]: b', '[ ] a', '2026-01-02'])('keeps %j as text at the start of a line', (cause) => {
    const page = rendered(emptyReport({ cause, remedy: '' }));
    expect([...page.querySelectorAll('li')].map((item) => item.innerHTML)).toEqual([cause]);
  });

  test("stays under GitHub's limit for a summary, and still names every finding", () => {
    const many = Array.from({ length: 200 }, (_, at) => finding({ id: `soat/n${at}`, curl: ['x'.repeat(10_000)] }));
    const page = markdownPage(report(many));
    expect(Buffer.byteLength(page)).toBeLessThan(2 ** 20);
    expect(page).toContain('soat/n199');
  });
});

test('annotations give the gaps first, one a line, and a target cannot add a command', () => {
  const message = 'a%0A\n::add-mask::b ##[error]c';
  const from = report([finding({ message, id: 'soat/a:b,c' })], { gaps: [gap] });
  expect(annotations(from)).toEqual([
    `::error title=Not checked::soat: ${gap.cause} ${gap.remedy}\n`,
    expect.stringMatching(/^::error title=soat\/a%3Ab%2Cc::mergeTags: a%250A\\n::add-mask::b ##\\u005berror]c%0A.*\n$/),
  ]);
  expect(formatReport(report([], { omitted: {}, incomplete: message }), plain)).not.toMatch(/^\s*::|##\[/m);
});
