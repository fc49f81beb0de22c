import type { Operation, Schema } from '../../contract/contract.ts';
import { isObject } from '../../contract/json.ts';
import { shapeOf } from '../../contract/shape.ts';

/** The way to a field. `[]` stands for each item of a list. */
export type FieldPath = string[];

export interface NewField {
  path: FieldPath;
  schema: Schema;
  required: boolean;
}

/** Such as `body.messages[].role`, as field hints and reasons write it. */
export const locationOf = (path: FieldPath): string => path.join('.').replaceAll('.[]', '[]');

/** All of a request but its path, as the schema of a `Call`. */
export function requestSchema({ parameters, body }: Operation): Schema {
  const part = (where: string): Schema => {
    const own = parameters.filter((parameter) => parameter.in === where);
    return {
      properties: Object.fromEntries(own.map(({ name, schema }) => [name, schema])),
      required: own.filter(({ required }) => required).map(({ name }) => name),
    };
  };
  return {
    properties: { query: part('query'), header: part('header'), cookie: part('cookie'), ...(body && { body }) },
  };
}

/** The fields of `before` that `after` lacks. With `byMeaning`, also those of another type, or without some value. */
export function lostFields(before: Schema[], after: Schema[], byMeaning: boolean, path: FieldPath = []): FieldPath[] {
  const [older, newer] = [partsOf(before), partsOf(after)];
  if (after.length === 0 || (byMeaning && meansOtherwise(older, newer))) return [path];
  const children = childrenOf(newer);
  return [...childrenOf(older)].flatMap(([name, schemas]) =>
    // A list that says nothing of its items has not lost them.
    name === '[]' && !children.has(name) && schemas.every((one) => childrenOf(partsOf([one])).size === 0)
      ? []
      : lostFields(schemas, children.get(name) ?? [], byMeaning, [...path, name]),
  );
}

/** The outermost fields of `after` that `before` lacks. */
export function newFields(before: Schema[], after: Schema[], path: FieldPath = []): NewField[] {
  const known = childrenOf(partsOf(before));
  const required = after.flatMap((schema) => shapeOf(schema).required ?? []);
  return [...childrenOf(partsOf(after))].flatMap(([name, schemas]): NewField[] => {
    const older = known.get(name);
    if (older) return newFields(older, schemas, [...path, name]);
    const schema = shapeOf(schemas[0]);
    const isNeeded = name === 'body' && path.length === 0 ? Boolean(schema.required?.length) : required.includes(name);
    return name === '[]' ? [] : [{ path: [...path, name], schema, required: isNeeded && !schema.readOnly }];
  });
}

/** The objects in a value that hold, or would hold, the field at a path. */
export function holdersOf(value: unknown, [step, ...rest]: FieldPath): Record<string, unknown>[] {
  if (rest.length === 0) return isObject(value) ? [value] : [];
  if (step === '[]') return Array.isArray(value) ? value.flatMap((item) => holdersOf(item, rest)) : [];
  return isObject(value) && step !== undefined && Object.keys(value).includes(step) ? holdersOf(value[step], rest) : [];
}

function partsOf(schemas: Schema[]): Schema[] {
  const parts = new Set(schemas);
  for (const { allOf = [], anyOf = [], oneOf = [] } of parts)
    for (const part of [...allOf, ...anyOf, ...oneOf]) parts.add(part);
  return [...parts];
}

function childrenOf(parts: Schema[]): Map<string, Schema[]> {
  const children = new Map<string, Schema[]>();
  for (const { properties = {}, items } of parts) {
    for (const [name, schema] of Object.entries({ ...properties, ...(items && { '[]': items }) }))
      children.set(name, [...(children.get(name) ?? []), schema]);
  }
  return children;
}

function meansOtherwise(older: Schema[], newer: Schema[]): boolean {
  const types = (parts: Schema[]): unknown[] =>
    parts
      .flatMap(({ type = [] }) => type)
      .flatMap((type) => (type === 'null' ? [] : type.replace('integer', 'number')));
  const values = (parts: Schema[]): unknown[] =>
    parts.flatMap((part) => part.enum ?? ('const' in part ? [part.const] : [])).filter((value) => value !== null);
  return [types, values].some((listOf) => {
    const kept = listOf(newer);
    return kept.length > 0 && listOf(older).some((one) => !kept.includes(one));
  });
}
