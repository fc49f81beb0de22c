import { expect, test } from 'vitest';
import { broken } from '../../src/engine/exchange.ts';
import { asWritten, differences, instant, like, matches, optional } from '../../src/engine/expectation.ts';
import { mangling } from '../../src/engine/mangling.ts';

const kinds = (expected: unknown, received: unknown) => differences(expected, received).map(({ kind }) => kind);

test('a plain map is compared whole, and `like` allows further fields', () => {
  expect(kinds({ a: '1' }, { a: '1', b: '2' })).toEqual(['different']);
  expect(kinds(like({ a: '1' }), { a: '1', b: '2' })).toEqual([]);
  expect(kinds([1, 2], [2, 1])).toEqual(['different', 'different']);
  expect(kinds(JSON.parse('{"__proto__":"x"}'), {})).toEqual(['different']);
});

test('an optional field may be absent, which counts only if it has a value', () => {
  expect(kinds(like({ name: optional('a') }), {})).toEqual(['absent']);
  expect(kinds(like({ name: optional(null) }), {})).toEqual([]);
  expect(kinds(like({ name: optional('a') }), { name: 'b' })).toEqual(['different']);
  expect(kinds(like({ name: asWritten('name', 'a') }), {})).toEqual(['different']);
});

test('times match across offsets and precision', () => {
  expect(matches(instant('2026-01-01T12:00:00.700Z'), '2026-01-01T13:00:00+01:00')).toBe(true);
  expect(matches(instant('2026-01-01T12:00:00Z'), '2026-01-01T12:00:00+01:00')).toBe(false);
  for (const garbage of ['soon', 'item 1', '', null, 1, {}]) {
    expect(matches(instant('2001-01-01T00:00:00Z'), garbage)).toBe(false);
  }
});

test('a part that broke its schema is not reported again', () => {
  expect(matches(like({ total: 3 }), { total: broken })).toBe(true);
});

test.each<[unknown, unknown, string | undefined]>([
  [{ camelCase: 1 }, { camel_case: 1 }, 'keys'],
  [{ a: { DeepKey: 1 } }, { a: { deepkey: 1 } }, 'keys'],
  [{ a: 1, constructor: 2 }, { a: 1 }, 'keys'],
  ['Thanks 🎉 done', 'Thanks ?? done', 'text'],
  ['5 & <6', '5 &amp; &lt;6', 'text'],
  ['a'.repeat(300), 'a'.repeat(255), 'text'],
  [' padded ', 'padded', 'whitespace'],
  [{ a: 1, b: 2 }, { a: 1 }, undefined],
  ['Hello', 'Goodbye', undefined],
  ['Hello', '', undefined],
])('%j read back as %j is mangled in: %s', (written, received, kind) => {
  expect(mangling(written, received)).toBe(kind);
});
