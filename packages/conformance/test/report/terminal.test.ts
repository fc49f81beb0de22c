import { expect, test } from 'vitest';
import { formatFinding } from '../../src/report/terminal/finding.ts';
import { showProgress } from '../../src/report/terminal/progress.ts';
import { formatReport } from '../../src/report/terminal/report.ts';
import { plain, styleOf } from '../../src/report/terminal/style.ts';
import { finding, hostile, hostileFinding, report, step } from './sample.ts';

test('prints findings, what was skipped, coverage and then the verdict', () => {
  expect(formatReport(report(), plain, { commands: ({ id }) => [`turnwise replay report.json ${id}`] })).toBe(
    `✗ soat/tags/patch-merges   mergeTags: The tags of {1} differ.
  Promise: PATCH keeps the tags that it does not name.

  1. POST  /api/v1/conversations            {}          201
  2. PUT   /api/v1/conversations/{1}/tags   {"a":"1"}   200
  3. PATCH /api/v1/conversations/{1}/tags   {"b":"2"}   200

  expected {"a":"1","b":"2"}
  received {"b":"2"}

  turnwise replay report.json soat/tags/patch-merges

In a finding, {1} stands for the id that its step 1 made.

Skipped rules
  Set apis.soat.tenants[1].
    soat/isolation/a
    soat/isolation/b

Coverage
  soat   1/2 operations   1/4 responses   2/3 transitions   rules: 1 passed, 1 failed, 2 skipped

12 requests in 1.5 s, seed 7

Failed: 1 error, 1 rule passed, 2 skipped.
`,
  );
});

test.each([
  ['Bearer ${TURNWISE_SOAT_2_TOKEN}', 'as tenant 2'],
  ['Bearer ${TURNWISE_SOAT_1_EXPIRED_JWT}', "with tenant 1's expired JWT"],
  ['Basic abc', 'with "Basic abc"'],
  [undefined, 'with no credential'],
])('says that a step was sent with %s', (authorization, note) => {
  const sent = step('GET', '/a');
  sent.request.headers = authorization ? { authorization } : {};
  expect(formatFinding(finding({ steps: [sent] }), plain)).toContain(`1. GET /a   200   ${note}\n`);
});

test('labels a short id only where an id stands', () => {
  const steps = [
    step('POST', '/v1/tickets', {}, { made: [{ id: '1', pointer: '/id' }] }),
    step('POST', '/v1/tickets/1/11?page=1&ticket_id=1', { ticket_id: 1, position: 1 }),
  ];
  expect(formatFinding(finding({ steps }), plain)).toContain(
    '/v1/tickets/{1}/11?page=1&ticket_id={1}   {"ticket_id":{1},"position":1}',
  );
});

test('cuts long values so that their difference shows', () => {
  const [expected, received] = ['LEFT', 'RIGHT'].map((end) => 'x'.repeat(3000) + end + 'y'.repeat(3000));
  expect(formatFinding(finding({ expected, received }), plain)).toMatch(
    /expected …x{40}LEFTy+…\n.*received …x{40}RIGHT/,
  );
});

test('finds that difference whatever the order of the keys', () => {
  const long = 'x'.repeat(900);
  const text = formatFinding(finding({ expected: { long, n: 1 }, received: { n: 2, long } }), plain);
  expect(text).toMatch(/expected …x+","n":1}\n.*received …x+","n":2}/);
});

test('gives the request that matters in full, with its ids labelled and the header that the message quotes', () => {
  const [made] = finding().steps;
  const body = { parent: 'conv_abcdefgh', filler: Array(9).fill('some words'), type: 'card' };
  const sent = step('POST', '/send', body, { operation: 'send' });
  sent.request.headers['x-timezone'] = 'Mars';
  const text = formatFinding(finding({ operation: 'send', message: 'It took "Mars".', steps: [made!, sent] }), plain);
  expect(text).toMatch(/request 2: x-timezone: Mars {3}\{"parent":"\{1\}",.*"type":"card"\}\n/);
});

test("lets no control character of a target's reach the terminal", () => {
  const leftovers = [{ kind: 'ticket', id: hostile, reason: hostile }];
  const text = formatReport(
    report([hostileFinding()], { leftovers, incomplete: hostile, omitted: { [hostile]: 1 } }),
    plain,
  );
  expect(text).toContain('\\u001b[2J');
  expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/u);
});

test.each([
  [{ isTTY: true }, {}, true],
  [{ isTTY: true }, { NO_COLOR: '1' }, false],
  [{ isTTY: true }, { TERM: 'dumb' }, false],
  [{}, { CI: 'true' }, false],
])('on %j with %j, colour and animation are %s', (stream, env, expected) => {
  const style = styleOf(stream, env);
  let written = '';
  const progress = showProgress((text) => {
    written += text;
  }, style);
  for (const done of [1, 2]) progress.update({ api: 'soat', phase: 'rules', done, total: 2, requests: 1, findings: 0 });
  progress.clear();
  expect(written !== 'soat: rules\n').toBe(expected);
  expect(formatReport(report(), style).includes('\x1b')).toBe(expected);
});
