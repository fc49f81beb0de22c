import {
  leadingTo,
  mapOperationSchemas,
  mapSubschemas,
  reachable,
  renameReferences,
  type Schema,
  schemasOf,
} from '@turnwise/openapi';
import type { NamedApi } from './name-api.ts';
import { flatten, type Schemas } from './schemas.ts';

/**
 * A request need not hold a `readOnly` field, nor a response a `writeOnly` one, even where it is `required`. A named
 * schema that differs in this between the two keeps its name for responses, and is `NameWritable` in requests.
 */
export function splitByDirection(api: NamedApi): NamedApi {
  const named = Object.entries(api.schemas);
  const inRequest = (schema: Schema) => excusing('readOnly', schema, api.schemas);
  const inResponse = (schema: Schema) => excusing('writeOnly', schema, api.schemas);
  if (!/"(read|write)Only":true/.test(JSON.stringify([api.schemas, api.operations]))) return api;

  const differing = named.filter(([, one]) => JSON.stringify(inRequest(one)) !== JSON.stringify(inResponse(one)));
  const sent = reachable(
    api.operations.flatMap((operation) => schemasOf(operation, 'request')),
    api.schemas,
  );
  const twins = new Map<string, string>();
  for (const name of leadingTo(new Map(differing).keys(), api.schemas).keys()) {
    if (sent.has(name)) twins.set(name, api.typeNames.claim(`${name}Writable`));
  }
  const writable = (schema: Schema) => renameReferences(inRequest(schema), (name) => twins.get(name) ?? name);

  const schemas = named.flatMap(([name, schema]) => [
    [name, inResponse(schema)],
    ...(twins.has(name) ? [[twins.get(name), writable(schema)]] : []),
  ]);
  const operations = api.operations.map((operation) => ({
    ...operation,
    ...mapOperationSchemas(operation, (schema, way) => (way === 'request' ? writable(schema) : inResponse(schema))),
    id: operation.id,
  }));
  return { ...api, operations, schemas: Object.fromEntries(schemas) };
}

/** One branch of an `allOf` may require what another declares, so the excused names are handed down. */
function excusing(flag: string, schema: Schema, schemas: Schemas, inherited: string[] = []): Schema {
  const fields = schema.required || schema.allOf ? Object.entries(flatten(schema, schemas).properties ?? {}) : [];
  const excused = [...inherited, ...fields.filter(([, field]) => flatten(field, schemas)[flag]).map(([name]) => name)];
  const copy = mapSubschemas(schema, (part, keyword) =>
    excusing(flag, part, schemas, keyword === 'allOf' ? excused : []),
  );
  return copy.required ? { ...copy, required: copy.required.filter((name) => !excused.includes(name)) } : copy;
}
