// Where the routes of our four APIs differ from the stubs that `turnwise generate` writes for any document.
import { $ } from '@hey-api/openapi-ts';
import {
  assertionsOf,
  constantPool,
  importedType,
  literal,
  type NamedApi,
  planRoutes,
  plugin,
} from '@turnwise/generator';
import { dereference, type JsonObject, mapSubschemas, mapValues, readSchema, type Schema } from '@turnwise/openapi';
import type { OpenApiDocument } from '@turnwise/specs';

const RUNTIME = '../../http/route.ts';

/** Writes routes.ts. The mock also reads it, so each schema is whole, and equal ones are written and compiled once. */
export function routesPlugin(api: NamedApi) {
  function inline(schema: Schema, trail: unknown[] = []): Schema {
    const { $ref } = schema;
    if ($ref && trail.includes($ref)) throw new Error(`${$ref} refers to itself, which our route tables cannot hold.`);
    return mapSubschemas(dereference(schema, api.schemas), (part) => inline(part, [...trail, $ref]));
  }

  return plugin('routes', 'routes', (instance) => {
    const pooled = constantPool(instance, 'schema', () => importedType(instance, RUNTIME, 'Schema'));
    const write = (schema: Schema) => pooled(assertionsOf(inline(schema)));
    // Each API's own `authenticate` knows which credentials go together.
    const routes = planRoutes(api.operations, api.schemas, write).map((route) => ({
      ...route,
      requirements: undefined,
    }));
    const schemas = mapValues(api.schemas, write);

    const ids = $.type(instance.referenceSymbol({ tool: 'turnwise', resource: 'Operations' })).keyof();
    const type = $.type('ReadonlyArray').generic(importedType(instance, RUNTIME, 'Route').generic(ids));
    const declare = (name: string, doc: string) => $.const(instance.symbol(name)).export().doc(doc);
    instance.node(declare('routes', 'Every operation of the API.').type(type).assign(literal(routes)));
    instance.node(declare('schemas', "The spec's named schemas, for `checkSchema`.").assign(literal(schemas)));
  });
}

/** The server publishes hey-api's own types of each operation as `Types`, so hey-api also gets the operations. */
export function publishedParts({
  servers,
  paths,
  components: { schemas: _, ...components },
}: OpenApiDocument): JsonObject {
  const parts = JSON.stringify({ servers, paths, components });
  return JSON.parse(parts, (key, value) => (key === 'schema' ? readSchema(value) : value));
}
