import { mapSubschemas, mapValues, type Schema } from '@turnwise/openapi';
import { BLOB } from '../model/payloads.ts';
import { isFile, type Schemas } from '../model/schemas.ts';
import { commentLines, isAwkwardKey } from './dsl.ts';

/** What hey-api turns into types and checks. `default` would make zod accept a required field that is missing. */
const KEPT = new Set(
  `$ref type format description deprecated enum const required properties additionalProperties patternProperties items
  prefixItems allOf anyOf oneOf discriminator minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength
  pattern minItems maxItems`.split(/\s+/),
);
/** The formats that mean something to our resolvers. hey-api makes a bigint of an `int64`. */
const FORMATS = /^(date-time|uri|uuid|turnwise-(Blob|File|undefined))$/;
const LONGEST_TUPLE = 16;

const isScalar = (value: unknown) => value === null || typeof value !== 'object';
const typeOf = (value: unknown) => (value === null ? 'null' : typeof value);

/**
 * A schema in the subset that hey-api reads rightly. It may allow more than its source, but never less.
 * Only in a form does a `binary` string stand for a Blob. In JSON it is still a string.
 */
function plainSchema(source: Schema, isInForm: boolean): Schema {
  const kept: Schema = Object.fromEntries(Object.entries(source).filter(([keyword]) => KEPT.has(keyword)));
  const schema = mapSubschemas(kept, (part) => plainSchema(part, isInForm));
  if (isInForm && isFile(source)) Object.assign(schema, BLOB);
  else if (!FORMATS.test(schema.format ?? '')) delete schema.format;
  // hey-api drops the slash of both marks, which can join what is left into a new one.
  if (schema.description) schema.description = commentLines([schema.description]).join('\n').replaceAll('/*', '/\\*');

  keepScalarLiterals(schema);
  keepPlainKeys(schema);
  if (!isFullyMapped(schema)) delete schema.discriminator;
  if (schema.minItems === schema.maxItems && Number(schema.maxItems) > LONGEST_TUPLE) delete schema.maxItems;
  if (schema.prefixItems) openTuple(schema);
  if (schema.items) schema.type ??= 'array';
  if (schema.additionalProperties && !schema.$ref) schema.type ??= 'object';
  return withOneCombiner(schema);
}

function keepScalarLiterals(schema: Schema): void {
  if (!isScalar(schema.const)) delete schema.const;
  if (schema.enum && !schema.enum.every(isScalar)) delete schema.enum;
  if (schema.enum?.includes(null)) schema.type ??= [...new Set(schema.enum.map(typeOf))];
  if (schema.const !== undefined && Array.isArray(schema.type)) schema.type = typeOf(schema.const);
}

function keepPlainKeys(schema: Schema): void {
  const fields = Object.entries(schema.properties ?? {});
  if (!fields.some(([name]) => isAwkwardKey(name))) return;
  schema.properties = Object.fromEntries(fields.filter(([name]) => !isAwkwardKey(name)));
  schema.additionalProperties = true;
}

/** Without a mapping, hey-api takes a branch's name for its tag, and the name may have changed. */
function isFullyMapped({ discriminator, oneOf, anyOf }: Schema): boolean {
  const targets = Object.values(discriminator?.mapping ?? {});
  return (oneOf ?? anyOf)?.every(({ $ref }) => $ref !== undefined && targets.includes($ref)) ?? false;
}

/** hey-api makes a tuple of exactly `prefixItems`, and takes `items` for one more member. */
function openTuple(schema: Schema): void {
  const members = schema.prefixItems as Schema[];
  const rest = schema.items ?? {};
  delete schema.items;
  if (schema.minItems === members.length && (schema.maxItems ?? members.length) === members.length) return;
  delete schema.prefixItems;
  schema.items = { anyOf: [...members, rest] };
}

/** hey-api reads the first of `$ref`, `allOf`, `anyOf` and `oneOf` that it finds, and passes over the others. */
function withOneCombiner(schema: Schema): Schema {
  const { $ref, allOf, anyOf, oneOf, discriminator, description, deprecated, ...own } = schema;
  const parts = [
    $ref && { $ref },
    allOf && { allOf },
    anyOf && { anyOf, discriminator },
    oneOf && { oneOf, discriminator },
  ];
  const combined = parts.filter((part): part is NonNullable<Exclude<typeof part, ''>> => Boolean(part));
  if (combined.length + Number(Boolean($ref && own.properties)) <= 1) return schema;
  return { description, deprecated, allOf: own.properties ? [...combined, own] : combined };
}

export function plainSchemas(schemas: Schemas, inForms: Set<string>): Schemas {
  return mapValues(schemas, (schema, name) => plainSchema(schema, inForms.has(name)));
}
