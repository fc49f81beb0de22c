import type { Schema } from './contract.ts';
import { shapeOf } from './shape.ts';

/** Validators are compiled once for each schema object, so the same one is given each time. */
const known = new WeakMap<Schema, Schema>();

/** A schema as a finite tree of plain ones: compositions are merged, and recursion is cut. */
export function plainSchema(given: Schema): Schema {
  const plain = known.get(given) ?? flatten(given, []);
  known.set(given, plain);
  return plain;
}

function flatten(given: Schema, above: Schema[]): Schema {
  const branches = (given.oneOf ?? given.anyOf ?? []).filter(({ type }) => type !== 'null');
  const isComposed = given.allOf !== undefined || branches.length === 1;
  const merged = isComposed && branches.length <= 1 ? shapeOf(given) : given;
  const { properties, items, additionalProperties: values, nullable, type } = merged;
  const inside = (child: Schema): Schema =>
    [...above, given].includes(child) ? {} : flatten(child, [...above, given]);
  return {
    ...merged,
    ...(isComposed && nullable && typeof type === 'string' && { type: [type, 'null'] }),
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([name, child]) => [name, inside(child)])),
    }),
    ...(items && { items: inside(items) }),
    ...(typeof values === 'object' && { additionalProperties: inside(values) }),
  };
}
