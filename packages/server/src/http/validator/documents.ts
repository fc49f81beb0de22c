import type { Schema } from '@turnwise/domain';
import { mayOverlap, onTheWire, withoutLastSlash } from '../path-template.ts';
import type { ServedRoute } from '../served-route.ts';

// The library compiles OpenAPI's own schema for each document, which takes about 100 ms, and builds a regular expression
// for each of a document's paths on every request. Documents of this size keep both costs small.
const MAX_PATHS = 16;
const SCHEMA_REFERENCE = /"#\/components\/schemas\/([^"/]+)/g;

/**
 * Splits routes into groups, each of which gets a document of its own. The library finds the operation again by
 * rules that differ from Express's, so no URL may fit two paths of one group.
 */
export function groupRoutes(routes: readonly ServedRoute[]): ServedRoute[][] {
  const groups: Map<string, ServedRoute[]>[] = [];
  for (const path of new Set(routes.map((route) => route.path))) {
    const hasRoom = (group: Map<string, unknown>) =>
      group.size < MAX_PATHS && ![...group.keys()].some((other) => mayOverlap(path, other));
    const group = groups.find(hasRoom) ?? new Map<string, ServedRoute[]>();
    if (group.size === 0) groups.push(group);
    group.set(
      path,
      routes.filter((route) => route.path === path),
    );
  }
  return groups.map((group) => [...group.values()].flat());
}

/** An OpenAPI document with what these routes take. It has no defaults, since the library would fill them in. */
export function documentOf(routes: readonly ServedRoute[]): object {
  const named: Record<string, Schema> = {};
  const unlinked = ({ components, ...schema }: Schema): Schema => {
    Object.assign(named, (components as { schemas?: object } | undefined)?.schemas);
    return schema;
  };

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = withoutLastSlash(onTheWire(route.path));
    const operation = operationOf(route, unlinked);
    // Express answers HEAD with the GET route, unless HEAD has its own.
    const implied = route.method === 'GET' && { head: operation };
    paths[path] = { ...implied, ...paths[path], [route.method.toLowerCase()]: operation };
  }
  const components = { schemas: reachedFrom(paths, named) };
  // A copy in which nothing is shared, since the library changes the schemas that it is given.
  return JSON.parse(JSON.stringify({ openapi: '3.1.0', info: { title: 'Requests', version: '1' }, paths, components }));
}

function operationOf({ parameters, body, rich }: ServedRoute, unlinked: (schema: Schema) => Schema): object {
  const mediaTypes = rich?.body?.mediaTypes ?? (body && { 'application/json': body.schema });
  const content = Object.entries(mediaTypes ?? {}).map(([type, schema]) => [type, { schema: unlinked(schema) }]);
  return {
    parameters: parameters.map(({ name, in: where, required, schema }) => ({
      name,
      in: where,
      required,
      schema: unlinked(schema),
      allowReserved: true,
    })),
    // The parser has refused a missing body already.
    requestBody: mediaTypes && { required: false, content: Object.fromEntries(content) },
  };
}

/** The named schemas that `start` refers to, directly or not. */
function reachedFrom(start: object, named: Record<string, Schema>): Record<string, Schema> {
  const reached = new Map<string, Schema>();
  const toRead = [start];
  for (const value of toRead) {
    for (const [, name = ''] of JSON.stringify(value).matchAll(SCHEMA_REFERENCE)) {
      const schema = named[name];
      if (schema === undefined || reached.has(name)) continue;
      reached.set(name, schema);
      toRead.push(schema);
    }
  }
  return Object.fromEntries(reached);
}
