import type { Schema } from './contract.ts';

const shapes = new WeakMap<Schema, Schema>();

/**
 * A schema as one flat set of keywords, for reading and never for validating: `allOf` is merged, and of a union the
 * first branch that is not null stands for all. `type` is then one name, and `nullable` says whether null is allowed.
 */
export function shapeOf(schema: Schema = {}): Schema & { type?: string } {
  const shape = shapes.get(schema) ?? flatten(schema);
  shapes.set(schema, shape);
  return shape as Schema & { type?: string };
}

function flatten({ allOf = [], anyOf, oneOf, ...own }: Schema): Schema {
  const branches = oneOf ?? anyOf ?? [];
  const chosen = branches.find((branch) => branch.type !== 'null');
  const merged = [...allOf, ...(chosen ? [chosen] : [])].map(shapeOf).reduceRight((all, part) => merge(part, all), own);
  const types = [merged.type ?? impliedType(merged) ?? []].flat();
  const nullable = merged.nullable === true || types.includes('null') || branches.some(({ type }) => type === 'null');
  return { ...merged, type: types.find((type) => type !== 'null'), nullable };
}

function merge(base: Schema, over: Schema): Schema {
  const merged = { ...base, ...Object.fromEntries(Object.entries(over).filter(([, value]) => value !== undefined)) };
  if (base.required && over.required) merged.required = [...new Set([...base.required, ...over.required])];
  if (!base.properties || !over.properties) return merged;
  const { properties: inherited } = base;
  const both = Object.entries(over.properties).map(([name, schema]): [string, Schema] => [
    name,
    Object.hasOwn(inherited, name) ? { allOf: [inherited[name] as Schema, schema] } : schema,
  ]);
  return { ...merged, properties: { ...inherited, ...Object.fromEntries(both) } };
}

function impliedType(schema: Schema): string | undefined {
  if (schema.properties || schema.additionalProperties) return 'object';
  if (schema.items) return 'array';
  const sample = schema.const ?? schema.enum?.find((value) => value !== null);
  return ['string', 'number', 'boolean'].includes(typeof sample) ? typeof sample : undefined;
}

/** An object schema's fields, each with whether it is required. */
export function fieldsOf(schema: Schema | undefined): { name: string; schema: Schema; required: boolean }[] {
  const { properties = {}, required = [] } = shapeOf(schema);
  return Object.entries(properties).map(([name, child]) => ({
    name,
    schema: child,
    required: required.includes(name),
  }));
}
