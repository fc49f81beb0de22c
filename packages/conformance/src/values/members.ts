import type { Schema } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { type Alternative, alternativesOf, listOf } from './alternatives.ts';
import { matches } from './pattern.ts';

const anything: Schema = {};
const nothing: Schema = { enum: [] };

const asSchema = (schema: unknown): Schema => (isObject(schema) ? schema : schema === false ? nothing : anything);

export const isReadOnly = (schema: Schema): boolean => alternativesOf(schema)[0]?.readOnly === true;

export interface Property {
  name: string;
  schema: Schema;
  required: boolean;
}

/** The named properties that a request may carry. */
export function propertiesOf(object: Alternative): Property[] {
  const required = listOf<string>(object.required);
  return [...new Set([...Object.keys(object.properties ?? {}), ...required])]
    .map((name) => ({ name, schema: propertyOf(object, name), required: required.includes(name) }))
    .filter(({ schema }) => !isReadOnly(schema));
}

export function propertyOf(object: Alternative, name: string): Schema {
  if (Object.hasOwn(object.properties ?? {}, name)) return asSchema(object.properties?.[name]);
  const patterned = Object.entries(object.patternProperties ?? {}).find(([pattern]) => matches(pattern, name));
  return asSchema(patterned ? patterned[1] : object.additionalProperties);
}

/** Whether the sender chooses keys. An object that only fails to forbid other keys is not meant that way. */
export function isMap({ properties, additionalProperties: others, patternProperties }: Alternative): boolean {
  return Boolean(patternProperties || others) || (others !== false && Object.keys(properties ?? {}).length === 0);
}

const keySchemas = new WeakMap<Alternative, Schema>();

/** What a map's keys have to be. */
export function keysOf(map: Alternative): Schema {
  const patterns = map.additionalProperties ? [] : Object.keys(map.patternProperties ?? {});
  const schema = keySchemas.get(map) ?? {
    type: 'string',
    ...asSchema(map.propertyNames),
    ...(patterns.length > 0 && { anyOf: patterns.map((pattern) => ({ pattern })) }),
  };
  keySchemas.set(map, schema);
  return schema;
}

export function itemOf(array: Alternative, index: number): Schema {
  return asSchema(listOf(array.prefixItems)[index] ?? (index === 0 ? (array.items ?? array.contains) : array.items));
}
