import type { Schema } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';

/** One way to satisfy a schema: a single type, with no `allOf` and no union. With no `type`, any value will do. */
export type Alternative = Schema & { type?: string };

const most = 24;
const anything: Schema = {};
const known = new WeakMap<Schema, Alternative[]>();

/** The ways to satisfy a schema, null last. Keywords such as `not` are not solved, so values still need validating. */
export function alternativesOf(schema: Schema | boolean | undefined): Alternative[] {
  if (schema === false) return [];
  const own = isObject(schema) ? schema : anything;
  let found = known.get(own);
  if (!found) {
    const all = expand(own, [], { left: 500 }).flatMap(byType);
    found = [...all.filter(({ type }) => type !== 'null'), ...all.filter(({ type }) => type === 'null').slice(0, 1)];
    known.set(own, found);
  }
  return found;
}

function expand(schema: Schema | boolean, within: Schema[], budget: { left: number }): Schema[] {
  if (schema === false) return [];
  // A parent that lists its children in `oneOf`, each of which names it in `allOf`, comes round again.
  if (!isObject(schema) || within.includes(schema) || budget.left-- < 0) return [{}];
  const { allOf, anyOf, oneOf, nullable, ...own } = schema as Schema;
  if (nullable === true && own.type) own.type = [own.type, 'null'].flat();
  const inner = (part: Schema): Schema[] => expand(part, [...within, schema], budget);
  const unions = [anyOf, oneOf].map(listOf<Schema>).filter((branches) => branches.length > 0);
  return [...listOf<Schema>(allOf).map(inner), ...unions.map((branches) => branches.flatMap(inner))].reduce(
    (all, choices) => all.flatMap((one) => choices.flatMap((choice) => both(one, choice))).slice(0, most),
    [own],
  );
}

export const listOf = <T>(value: unknown): T[] => (Array.isArray(value) ? value : []);

/** What two schemas allow together: nothing, if their types differ. */
function both(a: Schema, b: Schema): Schema[] {
  const merged: Schema = { ...b, ...a };
  for (const [keyword, second] of Object.entries(b)) {
    const first = a[keyword];
    if (typeof first !== 'number' || typeof second !== 'number') continue;
    if (/^(min|exclusiveMin)/.test(keyword)) merged[keyword] = Math.max(first, second);
    if (/^(max|exclusiveMax)/.test(keyword)) merged[keyword] = Math.min(first, second);
    if (keyword === 'multipleOf') merged[keyword] = first % second === 0 ? first : first * second;
  }
  if (a.type && b.type) {
    const [first, second] = [[a.type].flat(), [b.type].flat()];
    const has = (types: string[], type: string): boolean =>
      types.includes(type) || (type === 'integer' && types.includes('number'));
    merged.type = [...new Set([...first, ...second])].filter((type) => has(first, type) && has(second, type));
    if (merged.type.length === 0) return [];
  }
  if (a.enum && b.enum) merged.enum = listOf(a.enum).filter((value) => listOf(b.enum).includes(value));
  if (a.required && b.required)
    merged.required = [...new Set([...listOf<string>(a.required), ...listOf<string>(b.required)])];
  if (a.items && b.items) merged.items = { allOf: [a.items, b.items] };
  if (isObject(a.properties) && isObject(b.properties)) {
    const { properties: first } = a;
    const joined = Object.entries(b.properties).map(([name, child]) => [
      name,
      Object.hasOwn(first, name) ? { allOf: [first[name], child] } : child,
    ]);
    merged.properties = { ...first, ...Object.fromEntries(joined) };
  }
  return [merged];
}

const telling: Record<string, string[]> = {
  object: ['properties', 'additionalProperties', 'required', 'patternProperties', 'propertyNames', 'minProperties'],
  array: ['items', 'prefixItems', 'minItems', 'maxItems'],
  number: ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  string: ['pattern', 'minLength', 'maxLength', 'format'],
};

function byType(schema: Schema): Alternative[] {
  const implied = Object.keys(telling).find((type) => telling[type]?.some((keyword) => keyword in schema));
  return [schema.type ?? implied].flat().map((type) => ({ ...schema, type }));
}

export function hasType({ type }: Alternative, value: unknown): boolean {
  if (type === 'integer') return Number.isInteger(value);
  return type === undefined || type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
}

/** The only values that it allows, if it lists them. */
export function listedIn(alternative: Alternative): unknown[] | undefined {
  if (alternative.const !== undefined) return [alternative.const];
  return Array.isArray(alternative.enum) ? alternative.enum.filter((value) => hasType(alternative, value)) : undefined;
}

/** A keyword's value, if it is a number as it should be. */
export function numberIn(schema: Schema, keyword: string, otherwise: number): number {
  const value = schema[keyword];
  return typeof value === 'number' ? value : otherwise;
}
