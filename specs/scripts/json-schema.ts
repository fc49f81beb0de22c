import { isJsonObject, type JsonObject } from './json-object.ts';

/** A JSON Schema 2020-12 object. */
export type JsonSchema = JsonObject;

const SUBSCHEMA = new Set([
  'additionalProperties',
  'allOf',
  'anyOf',
  'contains',
  'else',
  'if',
  'items',
  'not',
  'oneOf',
  'prefixItems',
  'propertyNames',
  'then',
  'unevaluatedItems',
  'unevaluatedProperties',
]);
const SUBSCHEMA_BY_NAME = new Set(['$defs', 'dependentSchemas', 'patternProperties', 'properties']);
const OPENAPI_ONLY = new Set(['discriminator', 'example', 'externalDocs', 'nullable', 'xml']);

// These tell a code generator how to store a value. JSON Schema validators do not know them.
const STORAGE_FORMATS = new Set<unknown>(['binary', 'byte', 'double', 'float', 'int32', 'int64', 'password']);

/**
 * Turns an OpenAPI 3.0 or 3.1 schema into plain JSON Schema 2020-12, which a strict validator compiles.
 * `$ref`s stay as they are, so convert the schemas that they point to as well.
 */
export function toJsonSchema(schema: unknown): JsonSchema {
  if (typeof schema === 'boolean') return schema ? {} : { not: {} };
  if (!isJsonObject(schema)) throw new TypeError(`Expected a schema, but got ${JSON.stringify(schema)}.`);

  const result: JsonSchema = Object.fromEntries(
    Object.entries(schema)
      .filter(([keyword]) => !OPENAPI_ONLY.has(keyword) && !keyword.startsWith('x-'))
      .map(([keyword, value]) => [keyword, convertKeyword(keyword, value)]),
  );
  if ('example' in schema) result.examples ??= [schema.example];
  if (STORAGE_FORMATS.has(result.format)) delete result.format;
  if (schema.format === 'int32') {
    result.minimum ??= -(2 ** 31);
    result.maximum ??= 2 ** 31 - 1;
  }
  foldExclusiveFlag(result, 'exclusiveMinimum', 'minimum');
  foldExclusiveFlag(result, 'exclusiveMaximum', 'maximum');
  return schema.nullable === true ? allowNull(result) : result;
}

function convertKeyword(keyword: string, value: unknown): unknown {
  if (SUBSCHEMA.has(keyword)) return Array.isArray(value) ? value.map(convertSubschema) : convertSubschema(value);
  if (SUBSCHEMA_BY_NAME.has(keyword) && isJsonObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([name, schema]) => [name, convertSubschema(schema)]));
  }
  return value;
}

function convertSubschema(schema: unknown): JsonSchema | boolean {
  return typeof schema === 'boolean' ? schema : toJsonSchema(schema);
}

function foldExclusiveFlag(schema: JsonSchema, flag: string, bound: string): void {
  if (schema[flag] === true) {
    schema[flag] = schema[bound];
    delete schema[bound];
  } else if (schema[flag] === false) {
    delete schema[flag];
  }
}

function allowNull(schema: JsonSchema): JsonSchema {
  // A wider `type` is not enough where another schema also has a say.
  if (['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'const'].some((keyword) => keyword in schema)) {
    return { anyOf: [schema, { type: 'null' }] };
  }
  if (schema.type !== undefined) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (Array.isArray(schema.enum)) schema.enum = [...new Set([...schema.enum, null])];
  return schema;
}
