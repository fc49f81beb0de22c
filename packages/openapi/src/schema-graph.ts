import { isJsonObject, mapValues } from './json.ts';
import type { Schema } from './model.ts';
import { pointerTo, stepsOf } from './pointer.ts';

const ONE = ['additionalProperties', 'contains', 'else', 'if', 'items', 'not', 'propertyNames', 'then'];
const SUBSCHEMA = new Set([...ONE, 'contentSchema', 'unevaluatedItems', 'unevaluatedProperties']);
const SUBSCHEMA_LIST = new Set(['allOf', 'anyOf', 'oneOf', 'prefixItems']);
const SUBSCHEMA_BY_NAME = new Set(['dependentSchemas', 'patternProperties', 'properties']);

export function referenceTo(name: string): Schema & { $ref: string } {
  return { $ref: pointerTo(['components', 'schemas', name]) };
}

/** The key of `Api.schemas` that a `$ref` names. */
export function referredName(ref: string): string {
  return stepsOf(ref)[2] ?? '';
}

/** A copy of a schema, with each schema directly inside it mapped. A flag such as `additionalProperties: false` stays. */
export function mapSubschemas(schema: Schema, map: (subschema: Schema, keyword: string) => Schema): Schema {
  return mapValues(schema, (value, keyword) => {
    const mapOne = (subschema: unknown) => map(subschema as Schema, keyword);
    if (SUBSCHEMA.has(keyword)) return typeof value === 'boolean' ? value : mapOne(value);
    if (SUBSCHEMA_LIST.has(keyword) && Array.isArray(value)) return value.map(mapOne);
    return SUBSCHEMA_BY_NAME.has(keyword) && isJsonObject(value) ? mapValues(value, mapOne) : value;
  });
}

/** The schema that a chain of `$ref`s ends at, with the keywords that stood beside them. */
export function dereference(schema: Schema, schemas: Record<string, Schema>): Schema {
  let current = schema;
  while (current.$ref !== undefined) {
    const { $ref, ...own } = current;
    current = { ...schemas[referredName($ref)], ...own };
  }
  return current;
}

/** The names that a schema refers to, without following them. */
export function namesIn(schema: Schema, names = new Set<string>()): Set<string> {
  if (schema.$ref !== undefined) names.add(referredName(schema.$ref));
  mapSubschemas(schema, (subschema) => {
    namesIn(subschema, names);
    return subschema;
  });
  return names;
}

/** The names that can be reached from some schemas, by any number of steps. */
export function reachable(from: Schema[], schemas: Record<string, Schema>): Set<string> {
  const names = new Set<string>();
  for (const schema of from) namesIn(schema, names);
  for (const name of names) namesIn(schemas[name] ?? {}, names);
  return names;
}

/** For each name that leads to one of `targets`, or is one, the target that it leads to. */
export function leadingTo(targets: Iterable<string>, schemas: Record<string, Schema>): Map<string, string> {
  const users = new Map<string, string[]>();
  for (const [user, schema] of Object.entries(schemas)) {
    for (const name of namesIn(schema)) users.set(name, [...(users.get(name) ?? []), user]);
  }
  const leads = new Map([...targets].map((name) => [name, name]));
  for (const [name, target] of leads) {
    for (const user of users.get(name) ?? []) if (!leads.has(user)) leads.set(user, target);
  }
  return leads;
}

/** A copy of a schema, with each name that it refers to mapped. */
export function renameReferences(schema: Schema, rename: (name: string) => string): Schema {
  const move = (ref: string) => referenceTo(rename(referredName(ref))).$ref;
  const copy = mapSubschemas(schema, (subschema) => renameReferences(subschema, rename));
  if (copy.$ref !== undefined) copy.$ref = move(copy.$ref);
  if (copy.discriminator?.mapping) {
    copy.discriminator = { ...copy.discriminator, mapping: mapValues(copy.discriminator.mapping, move) };
  }
  return copy;
}
