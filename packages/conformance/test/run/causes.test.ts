import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Call } from '../../src/engine/exchange.ts';
import { type Rule, rule } from '../../src/engine/rule.ts';
import { requests, wire } from '../../src/engine/shared-rules.ts';
import type { Violation } from '../../src/engine/violation.ts';
import { groupByCause, knownCause } from '../../src/run/causes.ts';

const operations = new Map<string, object>();
const operationOf = (id: string) => operations.get(id) ?? operations.set(id, { id }).get(id);

function violation(broken: Rule, operation: string, rest: object = {}, answer: object = {}): Violation {
  const exchange = { operation: operationOf(operation), call: {}, status: 200, ok: true, text: '', ...answer };
  const recipe = { scenario: 's', seed: 1 };
  return {
    rule: broken,
    operation,
    message: '',
    exchanges: [exchange],
    answer: exchange,
    recipe,
    ...rest,
  } as Violation;
}

const crash = (operation: string, call: Call, text = '{"error":"Internal"}') =>
  violation(wire.noServerError, operation, { cause: call.about }, { call, text, status: 500, ok: false });
const invalid = (about: string, field: string): Call => ({ invalid: true, about, location: `body.${field}` });
const evidence = {
  succeeded: new Map(['a', 'b', 'c'].map((id) => [id, [{ body: { text: 'Grüße <b>' } }]])),
  checked: new Map(),
};
const keysOf = (violations: Violation[]) => groupByCause(violations, evidence).map(({ key }) => key);
const crashKeys = (violations: Violation[]) =>
  keysOf(violations).map((key) => key.replace(`${wire.noServerError.id}:`, ''));

const stored = rule({ id: 'x/stored', promise: '', harm: 'data' });
const readBack = rule({ id: 'x/read-back', promise: '', harm: 'data' });
const ordered = rule({ id: 'x/ordered', promise: '' });

test('crashes of one operation are told apart by what set them off', () => {
  const crashes = [
    crash('a', { body: { text: 'x\0' }, about: 'control-characters' }),
    crash('a', { body: { name: 'Grüße\0' } }),
    crash('a', { query: { limit: 2 ** 32 }, about: 'huge' }),
    crash('a', invalid('type', 'position')),
    crash('a', { about: 'unknown-chat' }),
    crash('a', { about: 'foreign-chat' }),
  ];
  expect(crashKeys(crashes)).toEqual(['a:control-characters', 'a:huge', 'a:type', 'a:unknown-id']);
});

test('crashes on the same flaw are two causes if the server says different things', () => {
  const [trim, loop] = [
    crash('a', invalid('type', 'name'), 'name.trim is no function'),
    crash('a', invalid('type', 'tags'), 'not iterable'),
  ];
  expect(crashKeys([trim, loop])).toEqual(['a:type-in-name', 'a:type-in-tags']);
  expect(crashKeys([trim, crash('a', invalid('type', 'title'), 'title.trim is no function')])).toEqual(['a:type']);
});

test('a missing validator is one crash, and so is one input on several operations', () => {
  const all = [invalid('type', 'x'), invalid('missing', 'x'), invalid('type', 'y'), invalid('enum', 'y')];
  expect(crashKeys(all.map((call) => crash('a', call)))).toEqual(['a:invalid']);
  expect(crashKeys(['a', 'b'].map((id) => crash(id, { body: { text: '\0' } })))).toEqual(['*:control-characters']);
});

test('an operation that never works has one crash, whatever it was sent', () => {
  expect(crashKeys([crash('dead', {}), crash('dead', invalid('type', 'x'))])).toEqual(['dead']);
});

test("a rule that three operations break is one cause, which keeps each operation's own id", () => {
  const open = ['a', 'b', 'c'].map((id) => violation(requests.credentialsRequired, id));
  expect(keysOf(open.slice(0, 2))).toEqual(['auth/required:a', 'auth/required:b']);
  const [cause, ...rest] = groupByCause(open, evidence);
  expect([cause!.key, rest]).toEqual(['auth/required:*', []]);
  expect(cause!.aliases).toContain('auth/required:b');
  expect(knownCause([cause!], groupByCause([violation(requests.credentialsRequired, 'd')], evidence)[0]!)).toBe(cause);
});

test('two operations that let the same bad credential in are one cause', () => {
  const admits = (operation: string, probe: string, call: Call = { about: 'credentials' }) =>
    violation(requests.credentialsRequired, operation, { recipe: { scenario: 's', seed: 1, probe } }, { call });
  expect(keysOf([admits('a', 'a malformed token'), admits('b', 'a malformed token')])).toEqual(['auth/required:*']);
  expect(keysOf([admits('a', 'a malformed token'), admits('b', 'no credentials')])).toHaveLength(2);
  const inferred: Call = { about: 'credentials', credentials: 'none' };
  expect(keysOf([admits('a', 'credentials', inferred), admits('b', 'credentials', inferred)])).toHaveLength(2);
});

test('two rules that see the same damage are one cause, and other damage is another', () => {
  const twice = { expected: ['hi'], received: ['hi', 'hi'] };
  const echo = violation(readBack, 'a', { expected: ['x', 'y'], received: ['x', 'y', 'y'] });
  expect(keysOf([violation(stored, 'a', twice), echo])).toHaveLength(1);
  expect(keysOf([violation(stored, 'b', twice), echo])).toHaveLength(2);
  expect(keysOf([violation(stored, 'a', { expected: ['hi'], received: [] }), echo])).toHaveLength(2);
});

test('an id that is not looked up is one cause, and it is told as the leak', () => {
  const took = (broken: Rule, about: string, location = 'path.id') =>
    violation(broken, 'a', { isRefusal: true, cause: location }, { call: { about, location } });
  const [unknown, foreign] = [
    took(requests.unknownIdRefused, 'unknown-chat'),
    took(requests.foreignIdRefused, 'foreign-chat'),
  ];
  expect(groupByCause([unknown, foreign], evidence)).toMatchObject([
    { harm: 'access', violations: [foreign, unknown] },
  ]);
  expect(keysOf([foreign, took(requests.foreignIdRefused, 'foreign-actor', 'body.actor')])).toHaveLength(2);
});

const pool = [
  violation(wire.fieldsPresent, 'a', { cause: 'name' }),
  violation(wire.status, 'b', { cause: '418' }),
  violation(ordered, 'c', { expected: ['1', '2'], received: ['2', '1'] }),
  crash('a', { body: { text: '\0' } }),
  violation(stored, 'a', { expected: ['hi'], received: [] }),
  violation(requests.credentialsRequired, 'b'),
  violation(requests.foreignIdRefused, 'c'),
];

test('causes come gravest first: leak, access, data, crash, answer, status, and then warnings', () => {
  expect(groupByCause(pool, evidence).map(({ violations }) => violations[0])).toEqual(pool.toReversed());
});

test('each violation is in one cause, and neither order nor repetition changes the causes', () => {
  const more = [
    ...pool,
    ...['a', 'b', 'c'].flatMap((id) => [
      violation(requests.invalidRefused, id, { cause: 'enum' }),
      violation(readBack, id, { expected: ['x'], received: [], cause: id }),
      crash(id, invalid('type', 'x')),
      crash(id, invalid('enum', 'x')),
      crash(id, { body: { text: '😀\0' } }),
      crash(id, {}),
    ]),
  ];
  const cases = fc
    .subarray(more)
    .chain((some) => fc.tuple(fc.constant(some), fc.shuffledSubarray(some, { minLength: some.length })));
  fc.assert(
    fc.property(cases, ([some, shuffled]) => {
      const members = groupByCause(some, evidence).flatMap(({ violations }) => violations);
      expect([members.length, new Set(members).size]).toEqual([some.length, some.length]);
      expect(new Set(keysOf(some)).size).toBe(keysOf(some).length);
      expect(keysOf([...shuffled, ...some.map((one) => ({ ...one }))])).toEqual(keysOf(some));
    }),
    { seed: 1, numRuns: 100 },
  );
});
