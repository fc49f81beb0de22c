import { brokenAssertions, toRegExp } from './assertions.ts';
import type { Schema } from './contract.ts';
import { isObject, type JsonObject } from './json.ts';

export interface SchemaError {
  /** Where in the value. For a missing property, where it should be. */
  path: string[];
  /** `oneOf` means that several branches fit. Where none does, the errors are those of the nearest. */
  keyword: string;
  message: string;
  /** The schema that the value breaks. */
  schema: object;
  received: unknown;
}

/** A request need not hold what is `readOnly`, nor an answer what is `writeOnly`. If it is not said, neither must. */
export type Direction = 'request' | 'answer';

/** What lies deeper in a value is not judged, so that the call stack holds. */
const MAX_DEPTH = 400;

export function isValid(schema: Schema, value: unknown, direction?: Direction): boolean {
  return new Validation(direction).errors(schema, value).length === 0;
}

/** How a value breaks a schema: one error for each place. */
export function schemaErrors(schema: Schema, value: unknown, direction?: Direction): SchemaError[] {
  const places = new Map<string, SchemaError>();
  for (const error of new Validation(direction).errors(schema, value)) {
    const key = JSON.stringify(error.path);
    if (!places.has(key)) places.set(key, error);
  }
  return [...places.values()];
}

/**
 * Walks a schema beside a value, and leaves each schema's own assertions to Ajv. Ajv cannot take the whole: it does not
 * end on a cycle of objects, and would compile all that a schema leads to, most of which no value reaches.
 */
class Validation {
  readonly #excusing: string[];
  /** Without it, unions within recursive unions take exponential time. */
  readonly #known = new Map<unknown, Map<Schema, SchemaError[]>>();
  #depth = 0;

  constructor(direction: Direction | undefined) {
    this.#excusing = { request: ['readOnly'], answer: ['writeOnly'], any: ['readOnly', 'writeOnly'] }[
      direction ?? 'any'
    ];
  }

  /** `around` holds the schemas that are being applied to this same value. */
  errors(given: unknown, value: unknown, around: Schema[] = []): SchemaError[] {
    if (given === false) return [errorAt(around[0] ?? {}, value, 'not', 'must not be present')];
    if (!isObject(given) || around.includes(given) || this.#depth > MAX_DEPTH) return [];
    const schema: Schema = given;
    if (value === null && schema.nullable === true) return [];
    const own = brokenAssertions(schema, value).map(({ keyword, message }) => errorAt(schema, value, keyword, message));
    // Most of a large answer is plain fields.
    if (typeof value !== 'object' && !isComposed(schema)) return own;
    const known = this.#known.get(value)?.get(schema);
    if (known) return known;

    const within = [...around, schema];
    this.#depth++;
    const errors = [
      ...own,
      ...(isComposed(schema) ? this.#composed(schema, value, within) : []),
      ...(Array.isArray(value) ? this.#items(schema, value) : []),
      ...(isObject(value) ? this.#properties(schema, value, within) : []),
    ];
    this.#depth--;
    if (around.length === 0 && typeof value === 'object') {
      this.#known.set(value, (this.#known.get(value) ?? new Map()).set(schema, errors));
    }
    return errors;
  }

  *#composed(schema: Schema, value: unknown, within: Schema[]): Generator<SchemaError> {
    const apply = (part: unknown): SchemaError[] => this.errors(part, value, within);
    if (schema.not !== undefined && apply(schema.not).length === 0) {
      yield errorAt(schema, value, 'not', 'must not match the schema under "not"');
    }
    for (const keyword of ['anyOf', 'oneOf']) {
      const branches = listOf(schema[keyword]).map(apply);
      const fitting = branches.filter((errors) => errors.length === 0).length;
      if (fitting === 0) yield* branches.sort((a, b) => distance(a) - distance(b))[0] ?? [];
      if (fitting > 1 && keyword === 'oneOf') {
        yield errorAt(schema, value, keyword, 'must match exactly one schema in oneOf');
      }
    }
    for (const part of listOf(schema.allOf)) yield* apply(part);
    if (schema.if !== undefined) yield* apply(apply(schema.if).length === 0 ? schema.then : schema.else);
    for (const [name, part] of entriesOf(schema.dependentSchemas)) {
      if (isObject(value) && Object.hasOwn(value, name)) yield* apply(part);
    }
  }

  *#items(schema: Schema, items: unknown[]): Generator<SchemaError> {
    const prefix = listOf(schema.prefixItems);
    for (const [index, item] of items.entries()) yield* this.#child(prefix[index] ?? schema.items, item, String(index));
    if (schema.contains === undefined) return;
    const count = items.filter((item) => this.errors(schema.contains, item).length === 0).length;
    if (count < Number(schema.minContains ?? 1) || count > Number(schema.maxContains)) {
      yield errorAt(schema, items, 'contains', 'must have as many matching items as "contains" asks for');
    }
  }

  *#properties(schema: Schema, value: JsonObject, within: Schema[]): Generator<SchemaError> {
    for (const name of listOf(schema.required).map(String)) {
      if ((Object.hasOwn(value, name) && value[name] !== undefined) || this.#isExcused(name, within)) continue;
      yield { ...errorAt(schema, undefined, 'required', 'must be present'), path: [name] };
    }
    for (const [name, child] of Object.entries(value)) {
      if (child === undefined) continue;
      if (schema.propertyNames !== undefined && this.errors(schema.propertyNames, name).length > 0) {
        yield errorAt(schema, value, 'propertyNames', `must not have a property named ${JSON.stringify(name)}`);
      }
      const declared = declarations(schema, name);
      for (const part of declared) yield* this.#child(part, child, name);
      const rest = declared.length > 0 ? undefined : (schema.additionalProperties ?? unevaluated(schema, name));
      if (rest === false) {
        yield errorAt(schema, value, 'additionalProperties', `must not have the property ${JSON.stringify(name)}`);
      } else yield* this.#child(rest, child, name);
    }
  }

  #child(schema: unknown, value: unknown, key: string): SchemaError[] {
    return this.errors(schema, value).map((error) => ({ ...error, path: [key, ...error.path] }));
  }

  /** One part of an `allOf` may require what another declares. */
  #isExcused(name: string, within: Schema[]): boolean {
    const declared = partsOf(within, ['allOf']).flatMap((part) => declarations(part, name));
    return partsOf(declared, ['allOf']).some((part) => this.#excusing.some((flag) => part[flag] === true));
  }
}

function errorAt(schema: object, received: unknown, keyword: string, message: string): SchemaError {
  return { path: [], keyword, message, schema, received };
}

function isComposed({ not, anyOf, oneOf, allOf, if: condition, dependentSchemas }: Schema): boolean {
  return (not ?? anyOf ?? oneOf ?? allOf ?? condition ?? dependentSchemas) !== undefined;
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function entriesOf(value: unknown): [string, unknown][] {
  return isObject(value) ? Object.entries(value) : [];
}

/** The schemas that `properties` and `patternProperties` give to a name. */
function declarations({ properties, patternProperties }: Schema, name: string): unknown[] {
  const matching = entriesOf(patternProperties).flatMap(([pattern, part]) => {
    const matches = toRegExp(pattern)?.test(name);
    // A pattern that cannot be read may be the one that allows the name.
    return matches === false ? [] : [matches ? part : true];
  });
  return isObject(properties) && Object.hasOwn(properties, name) ? [properties[name], ...matching] : matching;
}

/** Errs on the lenient side: a name counts as evaluated if any branch declares it, whether or not the branch fits. */
function unevaluated(schema: Schema, name: string): unknown {
  if (schema.unevaluatedProperties === undefined || schema.dependentSchemas) return undefined;
  const isEvaluated = partsOf([schema], ['allOf', 'anyOf', 'oneOf', 'if', 'then', 'else']).some(
    (part) => part.additionalProperties !== undefined || declarations(part, name).length > 0,
  );
  return isEvaluated ? undefined : schema.unevaluatedProperties;
}

/** Some schemas, and all that they are composed of through these keywords. */
function partsOf(schemas: unknown[], keywords: string[]): Schema[] {
  const parts = new Set<Schema>(schemas.filter(isObject));
  for (const part of parts) {
    for (const inner of keywords.flatMap((keyword) => part[keyword])) if (isObject(inner)) parts.add(inner);
  }
  return [...parts];
}

/** How far a value is from a union's branch. One of another type, or with another tag, is not the one that was meant. */
function distance(errors: SchemaError[]): number {
  const weight = ({ keyword, path, schema }: SchemaError): number => {
    const { type, enum: values } = schema as Schema;
    if (keyword === 'type' && path.length === 0) return type === 'null' ? 1e9 : 1e6;
    return keyword === 'const' || (keyword === 'enum' && values?.length === 1) ? 100 : 1;
  };
  return errors.reduce((sum, error) => sum + weight(error), 0);
}
