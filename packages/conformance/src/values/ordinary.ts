import type { Schema } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import { type Alternative, alternativesOf, listedIn, listOf, numberIn } from './alternatives.ts';
import { firstUnusedId, isHarmless, isIdLike, namesNobody, wordsOf } from './harmless.ts';
import { isMap, isReadOnly, itemOf, keysOf, propertiesOf, propertyOf } from './members.ts';
import { numbersNear } from './numbers.ts';
import { ordinaryTexts } from './ordinary-text.ts';
import { kindOf, unusedId } from './text-kinds.ts';
import { fits } from './verdict.ts';

export { isIdLike };

/** No array or map is made larger than this, whatever a schema allows or asks for. */
export const mostItems = 1001;

/** A stated minimum of items or properties. There is no use in going part of the way to one that is out of reach. */
export function fewestIn(schema: Schema, keyword: string): number {
  const fewest = numberIn(schema, keyword, 0);
  return fewest > mostItems ? 0 : fewest;
}

interface Making {
  mark: string;
  /** Which of several items this is, so that they can differ. */
  nth: number;
  within: Schema[];
  budget: { left: number };
}

/**
 * A few plain, valid values for a field, the likeliest to be accepted first. Free text is the mark. If no value is both
 * valid and harmless, the result is one harmless value that is not valid.
 */
export function ordinaryValues(schema: Schema, name: string, mark: string): unknown[] {
  const { valid, nearest } = candidates(schema, name, { mark, nth: 0, within: [], budget: { left: 4000 } });
  return valid.length > 0 ? valid : [nearest];
}

/** Whether any text is meant to be acceptable. */
export function isFreeText(schema: Schema, name: string): boolean {
  const [first] = alternativesOf(schema);
  return first?.type === 'string' && !listedIn(first) && !first.pattern && !first.format && !kindOf(first, name);
}

/** The values that a schema lists, but for real addresses. */
export function choicesOf(alternative: Alternative): unknown[] | undefined {
  return listedIn(alternative)?.filter((value) => (typeof value === 'string' ? namesNobody(value) : isHarmless(value)));
}

export function distinct<T>(values: T[]): T[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}

function candidates(schema: Schema, name: string, making: Making): { valid: unknown[]; nearest: unknown } {
  const alternatives = alternativesOf(schema);
  const isTop = making.within.length === 0;
  if (making.budget.left-- < 0 || making.within.length > 24 || making.within.includes(schema)) {
    const valid = [null, [], {}].filter((value) => making.budget.left > 0 && fits(schema, value));
    return { valid, nearest: null };
  }
  const inner = { ...making, within: [...making.within, schema] };
  const found: unknown[][] = [];
  let nearest: unknown;
  for (const alternative of alternatives) {
    if (found.length >= (isTop ? 3 : 1)) break;
    const made = distinct(valuesOf(alternative, name, inner));
    nearest ??= made[0];
    const valid = made.filter((value) => fits(schema, value));
    if (valid.length > 0) found.push(valid);
  }
  // Each branch of a union gets an early turn, and null comes last.
  const mixed = [0, 1, 2, 3, 4].flatMap((at) => found.flatMap((values) => values.slice(at, at + 1)));
  const valid = distinct([...mixed.filter((value) => value !== null), ...mixed.filter((value) => value === null)]);
  return { valid: valid.slice(0, 6), nearest: nearest ?? making.mark };
}

function childValues(schema: Schema, name: string, making: Making): unknown[] {
  const { valid, nearest } = candidates(schema, name, making);
  return valid.length > 0 ? valid : [nearest];
}

function valuesOf(one: Alternative, name: string, making: Making): unknown[] {
  const examples = [one.default, ...listOf(one.examples), one.example].filter(
    (value) =>
      value !== undefined && value !== null && value !== '' && isHarmless(value, name) && !setsReadOnly(one, value),
  );
  const choices = choicesOf(one);
  if (choices) {
    const ranked = distinct([...examples.filter((value) => choices.includes(value)), ...choices]);
    const offered = [...ranked.filter((value) => value !== ''), ...ranked.filter((value) => value === '')];
    return [...offered.slice(making.nth), ...offered].slice(0, 12);
  }
  switch (one.type) {
    case 'null':
      return [null];
    case 'boolean':
      return [...examples, false, true];
    case 'integer':
    case 'number':
      return numbers(one, name, making, examples);
    case 'array':
      return [...arrays(one, name, making), ...examples];
    case 'object':
      return [...objects(one, making), ...examples];
    case undefined:
      return [
        ...examples,
        ...ordinaryTexts(one, name, making.mark, []).slice(0, 1),
        {},
        ...numbers(one, name, making, []).slice(0, 1),
      ];
    default:
      return ordinaryTexts(one, name, making.mark, examples);
  }
}

function setsReadOnly(object: Alternative, value: unknown): boolean {
  return isObject(value) && Object.keys(value).some((key) => isReadOnly(propertyOf(object, key)));
}

const usualNumbers: [RegExp, number][] = [
  [/(^| )(limit|per page|page size)$/, 10],
  [/(^| )(offset|skip)$/, 0],
  [/(^| )year$/, 2035],
  [/(^| )(seconds|interval|timeout|ttl|duration)$/, 3600],
  [/(^| )(timestamp|unix|at)$/, 2065523400],
];

function numbers(number: Alternative, name: string, { mark, nth }: Making, examples: unknown[]): unknown[] {
  if (isIdLike(name)) {
    const id = unusedId(mark);
    return [numbersNear(number, id).find((near) => near >= firstUnusedId) ?? id];
  }
  const usual = usualNumbers.find(([shape]) => shape.test(wordsOf(name)))?.[1] ?? 1;
  const [first = usual] = numbersNear(number, usual);
  const near = [first + nth, first + 1, 0, 100].map((wanted) => numbersNear(number, wanted));
  return [...examples, ...near.flatMap((values) => values.slice(0, 1)), ...(near[0] ?? []), first];
}

function arrays(array: Alternative, name: string, making: Making): unknown[][] {
  const fewest = fewestIn(array, 'minItems');
  const count = Math.min(Math.max(1, fewest, listOf(array.prefixItems).length), numberIn(array, 'maxItems', Infinity));
  const [first, second]: [unknown[], unknown[]] = [[], []];
  const taken = new Set<string>();
  for (let nth = 0; nth < count && making.budget.left > 0; nth++) {
    const mark = nth === 0 ? making.mark : `${making.mark}-${nth}`;
    const values = childValues(itemOf(array, nth), name, { ...making, mark, nth });
    const value = values.find((one) => !taken.has(JSON.stringify(one))) ?? values[0];
    if (array.uniqueItems) taken.add(JSON.stringify(value));
    first.push(value);
    second.push(values[1] ?? value);
  }
  return [first, first.slice(0, fewest), second];
}

function objects(object: Alternative, making: Making): JsonObject[] {
  const properties = propertiesOf(object);
  const names = new Set(properties.filter(({ required }) => required).map(({ name }) => name));
  const needs = (object.dependentRequired ?? {}) as JsonObject;
  for (const name of names) for (const other of listOf<string>(needs[name])) names.add(other);
  const fewest = fewestIn(object, 'minProperties');
  for (const { name } of properties) if (names.size < fewest) names.add(name);
  for (
    let nth = 0;
    names.size < fewest && nth < fewest * 2 && (isMap(object) || object.additionalProperties !== false);
    nth++
  ) {
    names.add(String(childValues(keysOf(object), '', { ...making, mark: `key${nth}`, nth })[0]));
  }
  const valuesFor = (name: string): [string, unknown[]] => [name, childValues(propertyOf(object, name), name, making)];
  const fields = [...names].map(valuesFor);
  const nthOf = (all: typeof fields, at: number): JsonObject =>
    Object.fromEntries(all.map(([name, values]) => [name, values[at] ?? values[0]]));
  const plain = [0, 1, 2].map((at) => nthOf(fields, at));
  if (plain.some((value) => fits(object, value))) return plain;
  // A condition such as `if` asks for more than `required` says.
  const others = properties.filter(({ name }) => !names.has(name)).map(({ name }) => valuesFor(name));
  return [...plain, ...others.map((other) => nthOf([...fields, other], 0)), nthOf([...fields, ...others], 0)];
}
