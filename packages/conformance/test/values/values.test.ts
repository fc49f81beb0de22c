import fc, { type Arbitrary } from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Schema } from '../../src/contract/contract.ts';
import { stringsIn } from '../../src/contract/json.ts';
import { isValid } from '../../src/contract/validate.ts';
import { boundaryCases, invalidCases } from '../../src/values/cases.ts';
import { isFreeText, isIdLike, ordinaryValues } from '../../src/values/ordinary.ts';
import { shrinkable } from '../../src/values/shrinkable.ts';
import { extremeValue, hazardousText, validValue } from '../../src/values/valid.ts';
import { oddities, zoo } from './zoo.ts';

const mark = 'turnwise-a1b2c3-00f';
const text: Schema = { type: 'string' };
const sample = <T>(arbitrary: Arbitrary<T>, numRuns: number): T[] => fc.sample(arbitrary, { numRuns, seed: 1 });
const smaller = <T>(arbitrary: Arbitrary<T>, value: T): T[] =>
  [...arbitrary.shrink(value, undefined).take(12)].map((one) => one.value);

/** Shrinks as a run does: the first smaller value that still fails is taken, and none is tried twice. */
function isolate<T>(arbitrary: Arbitrary<T>, start: T, fails: (value: T) => boolean): { value: T; tries: number } {
  const tried = new Set<string>();
  const isNew = (value: T): boolean => tried.size < tried.add(JSON.stringify(value)).size;
  for (let value = start; ; ) {
    const [next] = arbitrary.shrink(value, undefined).filter((one) => isNew(one.value) && fails(one.value));
    if (!next) return { value, tries: tried.size };
    value = next.value;
  }
}

describe.each(Object.entries(zoo))('%s', (_, schema) => {
  const invalid = (values: unknown[]): unknown[] => values.filter((value) => !isValid(schema, value));

  test('ordinary values and those at a bound are valid', () => {
    expect(invalid(ordinaryValues(schema, 'field', mark))).toEqual([]);
    expect(invalid(boundaryCases(schema, undefined).map(({ value }) => value))).toEqual([]);
  });

  test.each([validValue, extremeValue])('drawn values are valid and varied, and stay valid as they shrink', (of) => {
    const arbitrary = of(schema, 'field');
    const values = sample(arbitrary, 15);
    expect(new Set(values.map((value) => JSON.stringify(value))).size).toBeGreaterThan(2);
    expect(values.filter((value) => !arbitrary.canShrinkWithoutContext(value))).toEqual([]);
    expect(invalid([...values, ...values.slice(0, 4).flatMap((value) => smaller(arbitrary, value))])).toEqual([]);
    expect(isolate(arbitrary, values[0], () => true).tries).toBeLessThan(60);
  });

  test('invalid cases are invalid', () => {
    const values = invalidCases(schema, ordinaryValues(schema, '', mark)[0], 'json').map(({ value }) => value);
    expect(invalid(values)).toEqual(values);
    expect(values.length > 0).toBe(schema !== zoo.anything);
  });
});

test.each(Object.entries(oddities))('an odd schema gives something and ends: %s', (_, schema) => {
  expect(ordinaryValues(schema, 'field', mark).length).toBeGreaterThan(0);
  for (const value of sample(extremeValue(schema, 'field'), 3)) smaller(validValue(schema, 'field'), value);
  expect(invalidCases(schema, undefined, 'json').length + boundaryCases(schema, undefined).length).toBeLessThan(99);
});

describe('ordinary values', () => {
  test.each([
    ['title', text, mark],
    ['labelColor', text, '#00aabb'],
    ['due_date', text, '2035-06-15'],
    ['content', { ...text, description: 'Must be base64 encoded' }, btoa(mark)],
    ['name', { ...text, pattern: '^\\w+$' }, 'turnwise_a1b2c3_00f'],
    ['state', { enum: ['open', 'closed'], default: 'closed' }, 'closed'],
    ['tags', { type: 'array', items: text }, [mark]],
  ])('%s', (name, schema, first) => {
    expect(ordinaryValues(schema, name, mark)[0]).toEqual(first);
    expect(isFreeText(schema, name)).toBe(name === 'title');
  });

  test.each([zoo.short!, zoo.code!])('differ from mark to mark when the mark does not fit', (schema) => {
    const values = ['00a', '00b', '01a'].map((end) => ordinaryValues(schema, 'name', `turnwise-a1b2c3-${end}`)[0]);
    expect(new Set(values).size).toBe(3);
  });

  test('leave out what is read-only, even if it is required', () => {
    const schema = { properties: { n: { ...text, readOnly: true }, a: text }, required: ['n', 'a'] };
    expect(ordinaryValues(schema, '', mark)[0]).toEqual({ a: mark });
    expect(sample(validValue(schema, ''), 9).flatMap((value) => Object.keys(value as object))).toEqual(
      Array(9).fill('a'),
    );
    expect(invalidCases(schema, { a: mark }, 'text').map(({ kind, value }) => [kind, value])).toEqual([
      ['missing', {}],
    ]);
  });
});

test('nothing names a real host, person or thing', () => {
  const properties: Record<string, Schema> = {
    hookUrl: { ...text, default: 'https://real.org/hook', maxLength: 60, minLength: 12 },
    email: { ...text, examples: ['ceo@real.org'], pattern: '^\\S+@\\S+$' },
    note: { ...text, pattern: '^see ', examples: ['see real.org', 'see 10.0.0.1'] },
    settings: { type: 'object', additionalProperties: false, properties: { user_id: {} }, default: { user_id: 7 } },
    owner_id: { type: 'integer', minimum: 1, examples: [7] },
    teamIds: { type: 'array', items: { type: 'integer', format: 'int32' }, maxItems: 3 },
    phone: { ...text, examples: ['+442079460958'] },
  };
  const schema = { type: 'object', properties, required: Object.keys(properties) };
  const drawn = sample(extremeValue(schema, ''), 20);
  const sent = [
    ...ordinaryValues(schema, '', mark),
    ...drawn,
    ...drawn.flatMap((value) => smaller(extremeValue(schema, ''), value)),
    ...[...invalidCases(schema, undefined, 'json'), ...boundaryCases(schema, undefined)].map(({ value }) => value),
  ] as any[];
  expect(JSON.stringify(sent)).not.toMatch(/real\.org|10\.0\.0\.1|\+44|:\/\/(?![\w.-]+\.invalid)/);
  const ids = sent.flatMap((value) => [value?.owner_id, value?.teamIds, value?.settings?.user_id]).flat();
  expect(ids.filter((id) => typeof id === 'number' && id <= 2e9)).toEqual([]);
  expect(['id', 'ids', 'x_id', 'xId', 'userIDs', 'uuid', 'valid', 'paid', 'idle'].filter(isIdLike)).toHaveLength(6);
});

describe('hazardous text', () => {
  const texts = sample(hazardousText, 300);

  test('is never what a server may refuse, which extreme text can be', () => {
    const refusable = (value: unknown) =>
      [...stringsIn(value)].some(([one]) => /^\s*$|^\s|\s$|\0|\p{Cs}|:\/\//u.test(one));
    expect([...texts, ...texts.slice(0, 30).flatMap((one) => smaller(hazardousText, one))].filter(refusable)).toEqual(
      [],
    );
    expect(sample(extremeValue(text, ''), 30).some(refusable)).toBe(true);
  });

  test.each<[string, (text: string) => string]>([
    ['normalising', (one) => one.normalize()],
    ['a narrow column', (one) => [...one].slice(0, 255).join('')],
    ['three-byte storage', (one) => one.replace(/[\u{10000}-\u{10ffff}]/gu, '?')],
    ['a replacement string', (one) => 'x'.replace('x', one)],
    ['line endings', (one) => one.replaceAll('\r', '')],
  ])('shows %s often, and shrinks to the cause in about ten tries', (_, damage) => {
    const fails = (one: string): boolean => damage(one) !== one;
    const found = texts.filter(fails).map((one) => isolate(hazardousText, one, fails));
    expect(found.length).toBeGreaterThan(20);
    expect(found.filter(({ value }) => [...value].length > 20 && value.length !== 256)).toEqual([]);
    expect(found.reduce((sum, { tries }) => sum + tries, 0) / found.length).toBeLessThan(13);
  });
});

describe('cases', () => {
  const inner = { type: 'object', properties: { n: { type: 'integer', minimum: 1, maximum: 9 } } };
  const schema = { type: 'object', properties: { name: { ...text, maxLength: 3 }, inner }, required: ['name'] };
  const named = (cases: ReturnType<typeof invalidCases>): string[] =>
    cases.map(({ path, kind, doubtful }) => `${path.join('.')} ${kind}${doubtful ? '?' : ''}`);

  test('break each field in each way, those that the base lacks too', () => {
    const cases = invalidCases(schema, { name: 'abc' }, 'json');
    expect(named(cases).join()).toBe(
      ' type, null?,name missing,name type,name null,name maxLength,inner type,inner null?,' +
        'inner.n type,inner.n null?,inner.n minimum,inner.n maximum,inner.n fraction?',
    );
    expect(cases.at(-2)?.value).toEqual({ name: 'abc', inner: { n: 10 } });
  });

  test('are never valid once serialised', () => {
    expect(invalidCases(text, 'a', 'text')).toEqual([]);
    expect(invalidCases({ type: 'array', items: text }, ['a'], 'text')).toEqual([]);
    expect(named(invalidCases(zoo.either!, 1, 'text'))).toEqual([' type']);
  });

  test('meet a bound in code points', () => {
    expect(boundaryCases(schema, { name: 'a' }).map(({ value }) => value)).toEqual([
      { name: 'a𝒳𝒳' },
      { name: 'a', inner: { n: 1 } },
      { name: 'a', inner: { n: 9 } },
    ]);
  });
});

test('a value that came back as JSON shrinks, even where fast-check needs its context', () => {
  const { arbitrary, smaller } = shrinkable(fc.integer({ min: 0, max: 1e6 }).map((n) => ({ n })));
  const large = sample(arbitrary, 20).find(({ n }) => n > 1000);
  const [, second] = smaller(JSON.parse(JSON.stringify(large)));
  expect([...smaller({ ...second! })].length).toBeGreaterThan(0);
  expect([...smaller({ n: -5 })]).toEqual([]);
  expect([...shrinkable(fc.nat()).smaller(8)][0]).toBe(0);
});
