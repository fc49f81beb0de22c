import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { operationOf } from '../../src/contract/contract.ts';
import { broken, type Exchange } from '../../src/engine/exchange.ts';
import { Secrets } from '../../src/engine/secrets.ts';
import type { Session } from '../../src/engine/session.ts';
import { wire } from '../../src/engine/shared-rules.ts';
import type { Violation } from '../../src/engine/violation.ts';
import { finishFinding } from '../../src/report/finish.ts';
import { formatFinding } from '../../src/report/terminal/finding.ts';
import { plain } from '../../src/report/terminal/style.ts';
import { toFinding } from '../../src/run/to-finding.ts';

const target = { url: 'http://127.0.0.1:1', tenants: [{ token: 'sk_very_secret' }] };

/** The finding of one violation, whose one answer is `sent`. */
function found(api: 'soat' | 'domus', sent: unknown, answer: Partial<Exchange>, problem: Partial<Violation>) {
  const operation = operationOf(contractOf(api), problem.operation!);
  const request = { method: operation.method, url: `${target.url}/a`, headers: {} };
  const text = typeof sent === 'string' ? sent : JSON.stringify(sent);
  const usual = { operation, request, call: {}, status: 200, headers: {}, text, body: sent, ok: true, made: [] };
  const violation = { rule: wire.schema, message: 'Wrong.', recipe: { scenario: 'a', seed: 1 }, ...problem };
  const session = { api: registry[api], target, secrets: new Secrets(api, target) } as unknown as Session;
  const violations = [{ ...violation, exchanges: [{ ...usual, ...answer }] } as Violation];
  return finishFinding(toFinding(session, { key: violation.rule.id, violations }), target.url);
}

test('gives what the server sent where the judge had put a placeholder', () => {
  const body = { id: 'a', name: broken };
  const problem = { operation: 'getConversation', expected: { id: 'b', name: 'n' }, received: body };
  expect(found('soat', { id: 'a', name: 7 }, { body }, problem).received).toEqual({ id: 'a', name: 7 });
});

test('shows the item of a long list that is at fault, and cites the line of its field', () => {
  const data = Array.from({ length: 90 }, (_, at) => ({ id: `conv_${at}`, status: at === 70 ? 5 : 'open' }));
  const finding = found('soat', { data }, {}, { operation: 'listConversations', field: 'data.70.status', received: 5 });
  expect(formatFinding(finding, plain)).toContain('answer 1 at data[70]: {"id":"conv_70","status":5}');
  expect(JSON.stringify(finding.steps)).toContain('conv_70');
  const { subject, file, line } = finding.citation!;
  expect(subject).toMatch(/^listConversations \(GET .*\), field data\[\]\.status$/);
  const source = readFileSync(new URL(`../../../../${file}`, import.meta.url), 'utf8');
  expect(source.split('\n')[line! - 1]).toMatch(/^\s*status:/);
});

test("shows what an error page says, without its styles or the caller's secret", () => {
  const page = `<html><style>${'a{b:c}'.repeat(900)}</style><h1>TypeError: sk_very_secret is no key</h1></html>`;
  const problem = { operation: 'createChat', rule: wire.noServerError };
  const finding = found('soat', page, { status: 500, ok: false }, problem);
  expect(finding.excerpt!.text).toBe('TypeError: ${TURNWISE_SOAT_1_TOKEN} is no key');
});

test('shows what a wrong success gave away, and not its empty envelope', () => {
  const data = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`member${at}`, 'Ada']));
  const problem = { operation: 'buildVoiceAgentContext', expected: 'a refusal', received: 200 };
  expect(found('domus', { code: 0, message: null, data }, {}, problem).excerpt!.text).toContain('"member0":"Ada"');
});

test('keeps the ids of a leaked row whole', () => {
  const rows = Array.from({ length: 9 }, (_, at) => ({
    id: `${at}`.repeat(36),
    name: 'n'.repeat(40),
    model: 'm'.repeat(40),
  }));
  const problem = { operation: 'listChats', expected: 'a refusal', received: 200 };
  expect(found('soat', rows, {}, problem).excerpt!.text).toBe(JSON.stringify([rows[0], '… (8 items left out)']));
});

test('shows the row that holds an id which should not be there', () => {
  const rows = [{ id: 'ours' }, { id: 'theirs', name: 'Secret plans' }];
  const { excerpt } = found('soat', rows, {}, { operation: 'listChats', received: 'theirs' });
  expect(excerpt).toEqual({ step: 0, path: '1', text: JSON.stringify(rows[1]) });
});

test('reads a Domus refusal as its code', () => {
  const [operation] = contractOf('domus').operations.keys();
  const problem = { operation, rule: wire.validAccepted, message: `${operation} answered 200 to a valid value.` };
  const text = formatFinding(found('domus', { code: 4001, message: 'No.' }, { ok: false }, problem), plain);
  expect(text).toContain('answered code 4001 to a valid value.');
  expect(text).toMatch(/1\. .* code 4001/);
  expect(text).not.toContain('200');
});
