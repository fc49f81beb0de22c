import { describe, expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { isValid } from '../../src/contract/validate.ts';
import { type Field, flatten, isInBody, requestFields, typeOf } from '../../src/laws/described/fields.ts';
import { invalidVariants, validVariants } from '../../src/laws/described/variants.ts';
import { scenariosOf } from '../../src/run/catalogue.ts';

/** A value as a server reads it. Outside the body it is text first. */
function asRead(field: Field, value: unknown): unknown {
  if (isInBody(field)) return value;
  const text = String(value);
  return typeOf(field.schema) !== 'string' && /^-?[\d.]+$/.test(text) ? Number(text) : text;
}

describe.each(Object.values(registry))('$name', (api) => {
  const fields = [...contractOf(api.name).operations.values()].flatMap((one) => flatten(requestFields(api, one)));
  const withValidity = (variantsOf: typeof validVariants) =>
    fields.flatMap((field) =>
      variantsOf(field)
        .filter(({ value }) => value !== undefined)
        .map(({ label, value }) => [isValid(field.schema, asRead(field, value)), `${field.location} ${label}`]),
    );

  test('an invalid value is still invalid once it is serialised', () => {
    expect(withValidity(invalidVariants).length).toBeGreaterThan(10);
    expect(withValidity(invalidVariants).filter(([valid]) => valid)).toEqual([]);
  });

  test('a valid value is still valid', () => {
    expect(withValidity(validVariants).filter(([valid]) => !valid)).toEqual([]);
  });

  test('an invalid request is repeated as it was, since only sequences of valid commands shrink', () => {
    const derived = scenariosOf(api).filter(({ id }) => id.startsWith('contract/'));
    expect(derived.map(({ shrink }) => shrink)).toEqual(Array(contractOf(api.name).operations.size).fill(undefined));
  });
});

test('a bound is tried from both sides', () => {
  const field = { location: 'query.n', schema: { type: 'integer', minimum: 1, maximum: 9 }, hint: {}, children: [] };
  const values = (variantsOf: typeof validVariants) =>
    variantsOf({ ...field, required: false }).map(({ value }) => value);
  expect([values(validVariants), values(invalidVariants)]).toEqual([
    [1, 9],
    ['many', 0, 10, 1.5],
  ]);
});
