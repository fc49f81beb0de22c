import type { Operation, Schema } from '../../contract/contract.ts';
import { shapeOf } from '../../contract/shape.ts';

const namesIn = (path: string): string[] => [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name as string);

/** Why the requests that were written for one operation cannot be turned into those of its successor. */
export function misfit(before: Operation, after: Operation): string | undefined {
  if (namesIn(before.path).length !== namesIn(after.path).length) return `now takes other ids, in ${after.path}`;
  const isJson = ({ bodyType = 'json' }: Operation): boolean => bodyType.includes('json');
  return isJson(after) ? undefined : `now takes a body of ${after.bodyType}`;
}

/** The newer operation under the names that the scenarios use, none of which reaches the wire. */
export function restate(before: Operation, after: Operation): Operation {
  const [older, newer] = [namesIn(before.path), namesIn(after.path)];
  const isReordered = newer.every((name) => older.includes(name));
  const former = (name: string): string => (isReordered ? name : (older[newer.indexOf(name)] ?? name));
  const rename = (path: string): string => path.replace(/\{([^{}]+)\}/g, (_, name: string) => `{${former(name)}}`);
  return {
    ...after,
    id: before.id,
    path: rename(after.path),
    template: rename(after.template),
    written: { id: after.id, path: after.path, template: after.template },
    parameters: after.parameters.map((parameter) => ({
      ...parameter,
      name: parameter.in === 'path' ? former(parameter.name) : parameter.name,
      schema: plain(parameter.schema),
    })),
    body: after.body && plain(after.body),
  };
}

/** Requests are derived from a finite tree of plain schemas, so compositions are merged and recursion is cut. */
function plain(given: Schema, above: Schema[] = []): Schema {
  const branches = (given.oneOf ?? given.anyOf ?? []).filter(({ type }) => type !== 'null');
  const isComposed = given.allOf !== undefined || branches.length === 1;
  const merged = isComposed && branches.length <= 1 ? shapeOf(given) : given;
  const { properties, items, additionalProperties: values, nullable, type } = merged;
  const inside = (child: Schema): Schema => ([...above, given].includes(child) ? {} : plain(child, [...above, given]));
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
