import type { Route, Schema } from '@turnwise/domain';
import type { Json } from './variation.ts';

export const isJson = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** An object of an answer whose fields the spec lists. */
export interface Described {
  properties: Record<string, Schema>;
  required: string[];
  /** The names of the fields that lead to it. */
  path: string[];
}

/**
 * A copy of an answer in which `change` has replaced each object that the spec describes. What the caller wrote
 * freely, such as tags and metadata, has no described fields, so it is never touched.
 */
export function mapDescribed(
  body: unknown,
  route: Route,
  status: number,
  change: (object: Json, described: Described) => Json,
): unknown {
  function visit(value: unknown, schema: Schema | undefined, path: string[]): unknown {
    const parts = schema ? partsOf(schema) : [];
    if (Array.isArray(value)) {
      const items = parts.find((part) => part.items)?.items as Schema | undefined;
      return value.map((item) => visit(item, items, path));
    }
    const properties: Described['properties'] = Object.assign({}, ...parts.map((part) => part.properties));
    if (!isJson(value) || Object.keys(properties).length === 0) return value;
    const required = parts.flatMap((part) => (part.required as string[] | undefined) ?? []);
    const fields = Object.entries(value).map(([name, field]) => [
      name,
      visit(field, properties[name], [...path, name]),
    ]);
    return change(Object.fromEntries(fields), { properties, required, path });
  }
  return visit(body, route.responses[status]?.json, []);
}

/** A schema and all that it is composed of. Taking every alternative errs towards leaving a field alone. */
function partsOf(schema: Schema): Schema[] {
  const composed = [schema.allOf, schema.oneOf, schema.anyOf].flatMap((list) => (list as Schema[] | undefined) ?? []);
  return [schema, ...composed.flatMap(partsOf)];
}

/** Leaves out the fields for which `isLeftOut` holds, unless the spec requires them. */
export const leavingOut =
  (isLeftOut: (name: string, value: unknown, path: string[]) => boolean) =>
  (body: unknown, route: Route, status: number): unknown =>
    mapDescribed(body, route, status, (object, { required, path }) =>
      Object.fromEntries(
        Object.entries(object).filter(([name, value]) => required.includes(name) || !isLeftOut(name, value, path)),
      ),
    );
