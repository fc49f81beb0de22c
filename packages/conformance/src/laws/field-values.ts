import fc, { type Arbitrary } from 'fast-check';
import type { Schema } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Trial } from '../engine/trial.ts';
import type { Input, Values } from '../resources/inputs.ts';
import { contextFree, partsOf } from '../values/arbitrary.ts';
import { isFreeText, ordinaryValues } from '../values/ordinary.ts';
import { isEmpty } from './compare.ts';

/** A plain value for an input that is not its default and not `current`, so that a write of it can be seen. */
export function anotherValue({ schema, name }: Input, current: unknown, mark: string): unknown {
  const { type, enum: listed = [], default: usual } = shapeOf(schema);
  const others =
    { boolean: [true, false], integer: [2, 3], number: [2.5, 3], object: [{ [`key${mark.slice(-3)}`]: mark }] }[
      type ?? ''
    ] ?? [];
  const candidates = [
    ...(type === undefined ? [mark] : []),
    ...listed,
    ...others,
    ...ordinaryValues(schema, name, mark),
  ];
  const usable = candidates.filter((value) => !isEmpty(value) && isValid(schema, value));
  const isNew = (value: unknown): boolean => JSON.stringify(value) !== JSON.stringify(current ?? usual ?? listed[0]);
  return usable.find(isNew) ?? usable[0];
}

/** Such a value for each of some inputs. */
export const plainValues = (inputs: Input[], t: Pick<Trial, 'mark'>): Values =>
  Object.fromEntries(inputs.map((input) => [input.location, anotherValue(input, undefined, t.mark())]));

/** The values that code takes for none at all, as in `points || 1`, for each input that may have one. */
export function emptyValues(inputs: Input[]): Values {
  const entries = inputs.flatMap(({ location, schema, required }) => {
    const { type = '', enum: listed } = shapeOf(schema);
    const empty = { string: '', integer: 0, number: 0, boolean: false, array: [], object: {} }[type];
    const isNeeded = required && type === 'string';
    return empty !== undefined && !listed && !isNeeded && isValid(schema, empty) ? [[location, empty]] : [];
  });
  return Object.fromEntries(entries);
}

/** What encoders, escapers and narrow character sets alter. */
const awkward = `Zoë 😀 "a" <b & 'c' 50%+\\ 日本`;
/** Longer than the usual sizes of a column. */
const awkwardLength = 1100;
/** What a store of JSON may round, coerce or take for another key. */
const awkwardEntries = {
  'Mixed.Case key': awkward,
  digits: '007',
  decimal: '1.50',
  precise: 0.123456789012,
  wide: 2 ** 40 + 1,
};

/** For each input that takes any text or any keys, a value that is easily damaged. */
export function awkwardValues(inputs: Input[]): Values {
  const entries = inputs.flatMap((input) => {
    const value = shapeOf(input.schema).type === 'object' ? awkwardMap(input) : awkwardText(input);
    return value !== undefined && isValid(input.schema, value) ? [[input.location, value]] : [];
  });
  return Object.fromEntries(entries);
}

function awkwardText({ schema, name }: Input): string | undefined {
  // Half leaves room for a mark, and for a server that counts bytes.
  const length = Math.min(awkwardLength, (shapeOf(schema).maxLength ?? Number.POSITIVE_INFINITY) / 2);
  const isShort = /name|title|label|subject|key/i.test(name);
  return isFreeText(schema, name) ? `${`${awkward} `.padEnd(isShort ? 0 : length, 'lorem ipsum ')}end` : undefined;
}

function awkwardMap(input: Input): unknown {
  const fitting = Object.entries(awkwardEntries).filter(([key, value]) => isValid(input.schema, { [key]: value }));
  return takesAnyValue(input) && fitting.length > 0 ? Object.fromEntries(fitting) : undefined;
}

/** Whether a server is meant to keep any valid value of an input just as it is. */
export function takesAnyValue({ schema, name }: Pick<Input, 'schema' | 'name'>): boolean {
  const { type, items, properties, enum: listed } = shapeOf(schema);
  if (type === 'string') return listed !== undefined || isFreeText(schema, name);
  if (type === 'array') return shapeOf(items).type !== 'array' && takesAnyValue({ schema: items ?? {}, name });
  return properties === undefined;
}

/** Values for a few of some inputs. One value that a server refuses hides all the others of its request. */
export function someValues(
  inputs: Input[],
  valuesOf: (schema: Schema, name: string) => Arbitrary<unknown>,
): Arbitrary<Values> {
  const arbitraries = new Map(inputs.map(({ location, schema, name }) => [location, () => valuesOf(schema, name)]));
  return contextFree<Values>({
    draw(dice) {
      const left = [...arbitraries];
      const count = Math.min(left.length, dice.nextInt(1, 4));
      const chosen = Array.from({ length: count }, () => left.splice(dice.nextInt(0, left.length - 1), 1)).flat();
      const sample = (arbitrary: Arbitrary<unknown>): unknown =>
        fc.sample(arbitrary, { seed: dice.nextInt(0, 2 ** 30), numRuns: 1 })[0];
      return Object.fromEntries(chosen.map(([location, arbitrary]) => [location, sample(arbitrary())]));
    },
    accepts: isObject,
    *smaller(values) {
      const entries = Object.entries(values);
      for (const part of partsOf(entries)) yield Object.fromEntries(part);
      for (const [location, value] of entries) {
        const arbitrary = arbitraries.get(location)?.();
        if (!arbitrary?.canShrinkWithoutContext(value)) continue;
        for (const less of arbitrary.shrink(value, undefined).take(12)) yield { ...values, [location]: less.value };
      }
    },
  });
}
