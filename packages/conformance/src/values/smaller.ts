import type { Schema } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import { type Alternative, numberIn } from './alternatives.ts';
import { partsOf } from './arbitrary.ts';
import { isIdLike, namesNobody } from './harmless.ts';
import { isTame, smallerTexts } from './hazardous-text.ts';
import { itemOf, propertiesOf, propertyOf } from './members.ts';
import { numbersNear } from './numbers.ts';
import { choicesOf } from './ordinary.ts';
import { kindOf } from './text-kinds.ts';
import { alternativeFor, fits } from './verdict.ts';

/** Simpler values, the boldest first. Each part of one is valid; whether the whole is, the caller checks. */
export function* smallerValues(schema: Schema, name: string, value: unknown): Generator<unknown> {
  const one = alternativeFor(schema, value);
  if (!one || value === null) return;
  const choices = choicesOf(one);
  if (choices) yield* choices.slice(0, 1).filter((first) => JSON.stringify(first) !== JSON.stringify(value));
  else if (Array.isArray(value)) yield* smallerArrays(one, name, value);
  else if (isObject(value)) yield* smallerObjects(one, value);
  else for (const smaller of smallerScalars(one, name, value)) if (fits(schema, smaller)) yield smaller;
}

function* smallerScalars(one: Alternative, name: string, value: unknown): Generator<unknown> {
  if (isIdLike(name)) return;
  if (value === true) yield false;
  if (typeof value === 'number') {
    // 1 is the plainest, since 0 is a hazard of its own.
    const rank = (number: number): number => Math.abs(number - 1) + (Number.isInteger(number) ? 0 : 2 ** 60);
    const near = [1, 0, -1, 256, 65536, 2 ** 31, Math.trunc(value)].flatMap((to) => numbersNear(one, to).slice(0, 1));
    yield* near.filter((number) => rank(number) < rank(value));
  }
  if (typeof value !== 'string') return;
  const kind = kindOf(one, name);
  if (kind) yield* kind.awkward?.includes(value) ? kind.ordinary('turnwise').slice(0, 1) : [];
  else if (!one.format) {
    const allowed = isTame(value) ? isTame : namesNobody;
    for (const text of smallerTexts(value, Math.min(numberIn(one, 'minLength', 0), value.length)))
      if (allowed(text)) yield text;
  }
}

/** What the first step of shrinking leads to, which for most values is as plain as they get. */
function plainest(schema: Schema, name: string, value: unknown): unknown {
  for (const smaller of smallerValues(schema, name, value)) if (fits(schema, smaller)) return smaller;
  return value;
}

const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);

function* smallerArrays(array: Alternative, name: string, items: unknown[]): Generator<unknown> {
  const fewest = numberIn(array, 'minItems', 0);
  const plain = items.slice(0, fewest).map((item, at) => plainest(itemOf(array, at), name, item));
  if (differs(plain, items)) yield plain;
  // An item that moved in a tuple would be in another field.
  if (!array.prefixItems) for (const part of partsOf(items)) if (part.length >= fewest) yield part;
  for (const [at, item] of items.entries()) {
    for (const smaller of smallerValues(itemOf(array, at), name, item)) yield items.with(at, smaller);
  }
}

function* smallerObjects(object: Alternative, value: JsonObject): Generator<unknown> {
  const properties = propertiesOf(object);
  const nameOf = (key: string): string => (properties.some(({ name }) => name === key) ? key : '');
  const required = properties.filter(({ name, required }) => required && Object.hasOwn(value, name));
  const plain = new Map(required.map(({ name, schema }) => [name, plainest(schema, name, value[name])]));
  const suspects = Object.keys(value).filter((key) => !plain.has(key) || differs(plain.get(key), value[key]));
  const keeping = (kept: string[]): JsonObject =>
    Object.fromEntries(
      Object.keys(value)
        .filter((key) => kept.includes(key) || plain.has(key))
        .map((key) => [key, kept.includes(key) ? value[key] : plain.get(key)]),
    );
  if (suspects.length > 0) yield keeping([]);
  for (const part of partsOf(suspects)) yield keeping(part);
  for (const key of suspects) {
    if (!nameOf(key) && key !== 'a' && !Object.hasOwn(value, 'a') && suspects.length === 1) {
      yield Object.fromEntries(Object.entries(value).map(([other, child]) => [other === key ? 'a' : other, child]));
    }
    for (const smaller of smallerValues(propertyOf(object, key), nameOf(key), value[key])) {
      yield { ...value, [key]: smaller };
    }
  }
}
