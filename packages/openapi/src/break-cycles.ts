import type { Schema } from './model.ts';
import { mapSubschemas, referredName } from './schema-graph.ts';

/** These apply a schema to the same value. A cycle through them alone never ends, in a validator or in a type. */
const IN_PLACE = new Set(['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependentSchemas']);

/** The schemas, with no cycle left but those that go through a property or an item. */
export function breakCycles(source: Map<string, Schema>): Record<string, Schema> {
  const schemas = new Map([...source].map(([name, schema]) => [name, withoutParentsChoice(name, schema, source)]));
  const done = new Set<string>();
  for (const start of source.keys()) {
    // A stack of our own, since a chain of references may be longer than the call stack is deep.
    const path = done.has(start) ? [] : [start];
    const open = new Set(path);
    for (let name = path.at(-1); name !== undefined; name = path.at(-1)) {
      const targets: string[] = [];
      schemas.set(name, cut(schemas.get(name) ?? {}, open, targets));
      const next = targets.find((target) => !done.has(target));
      if (next === undefined) {
        done.add(name);
        open.delete(name);
        path.pop();
      } else {
        open.add(next);
        path.push(next);
      }
    }
  }
  return Object.fromEntries([...schemas].filter(([name]) => source.has(name)));
}

/** The usual cycle: Pet is one of Cat and Dog, and Cat is all of Pet and more. Cat means Pet's own fields. */
function withoutParentsChoice(name: string, schema: Schema, schemas: Map<string, Schema>): Schema {
  const allOf = schema.allOf?.map((part) => {
    const parent = part.$ref === undefined ? undefined : schemas.get(referredName(part.$ref));
    const { oneOf = [], anyOf = [], discriminator: _, ...own } = parent ?? {};
    return [...oneOf, ...anyOf].some(({ $ref }) => $ref !== undefined && referredName($ref) === name) ? own : part;
  });
  return allOf ? { ...schema, allOf } : schema;
}

/** Drops the references that lead back to an open name, and notes where the others lead. */
function cut(schema: Schema, open: Set<string>, targets: string[]): Schema {
  const copy = mapSubschemas(schema, (part, keyword) => (IN_PLACE.has(keyword) ? cut(part, open, targets) : part));
  if (copy.$ref === undefined) return copy;
  const target = referredName(copy.$ref);
  if (open.has(target)) delete copy.$ref;
  else targets.push(target);
  return copy;
}
