import { asArray, isJsonObject, type JsonObject } from './json.ts';
import type { Schema } from './model.ts';
import { mapSubschemas } from './schema-graph.ts';

const TYPES = new Set(['array', 'boolean', 'integer', 'null', 'number', 'object', 'string']);
const TYPE_SLIPS = new Map([
  ['bool', 'boolean'],
  ['double', 'number'],
  ['file', 'string'],
  ['float', 'number'],
  ['int', 'integer'],
  ['long', 'integer'],
]);
/** References have been pinned by now, and these would only mislead a validator. */
const SPENT = ['$anchor', '$defs', '$dynamicAnchor', '$dynamicRef', '$id', '$schema', 'definitions', 'externalDocs'];
const RESPELT = ['additionalItems', 'example', 'nullable', 'x-nullable'];

const isText = (value: unknown) => typeof value === 'string';
const isFlag = (value: unknown) => typeof value === 'boolean';
const isCount = (value: unknown) => Number.isInteger(value) && Number(value) >= 0;
const isFilledList = (value: unknown) => Array.isArray(value) && value.length > 0;
const shapes = (fits: (value: unknown) => boolean, keywords: string) =>
  keywords.split(' ').map((keyword) => [keyword, fits] as const);

/** A keyword whose value has another shape says nothing that can be relied on, and is left out. */
const SHAPES = new Map([
  ...shapes(isText, '$ref contentEncoding contentMediaType description format pattern title'),
  ...shapes(isFlag, 'deprecated readOnly uniqueItems writeOnly'),
  ...shapes(isCount, 'maxContains maxItems maxLength maxProperties minContains minItems minLength minProperties'),
  ...shapes(Number.isFinite, 'exclusiveMaximum exclusiveMinimum maximum minimum'),
  ...shapes((value) => typeof value === 'number' && value > 0, 'multipleOf'),
  ...shapes(isFilledList, 'allOf anyOf enum examples oneOf prefixItems type'),
  ...shapes(Array.isArray, 'required'),
  ...shapes(isJsonObject, 'dependentRequired dependentSchemas discriminator patternProperties properties'),
]);

/** One schema's own keywords as JSON Schema 2020-12 spells them. The schemas inside it are left as they are. */
export function modernKeywords(source: JsonObject): Schema {
  const schema: JsonObject = { ...source };
  for (const keyword of [...SPENT, ...RESPELT]) delete schema[keyword];
  if ('type' in source) schema.type = typesOf(source.type);
  if (source.type === 'file') schema.format = 'binary';
  if ('example' in source && !Array.isArray(source.examples)) schema.examples = [source.example];
  if (Array.isArray(source.items)) Object.assign(schema, { prefixItems: source.items, items: source.additionalItems });
  if (typeof source.items === 'boolean') schema.items = source.items ? {} : { not: {} };
  if (Array.isArray(source.required)) schema.required = [...new Set(source.required.map(String))];
  // YAML reads the unquoted members of a text enum, such as 1 or true, as something else.
  if (source.type === 'string' && Array.isArray(source.enum)) schema.enum = source.enum.map(asEnumText);
  foldExclusiveFlag(schema, 'exclusiveMinimum', 'minimum');
  foldExclusiveFlag(schema, 'exclusiveMaximum', 'maximum');

  const kept = Object.entries(schema).filter(
    ([key, value]) => value !== undefined && SHAPES.get(key)?.(value) !== false,
  );
  const result: Schema = Object.fromEntries(kept);
  if (result.type?.length === 1) result.type = result.type[0];
  if (typeof result.pattern === 'string' && !isPattern(result.pattern)) delete result.pattern;
  return result;
}

/** A schema of any version as JSON Schema 2020-12, with its `$ref`s as they are. */
export function readSchema(source: unknown): Schema {
  if (!isJsonObject(source)) return source === false ? { not: {} } : {};
  const schema = mapSubschemas(modernKeywords(source), readSchema);
  return isNullable(source) ? allowNull(schema) : schema;
}

export function isNullable(source: JsonObject): boolean {
  return source.nullable === true || source['x-nullable'] === true;
}

/** The schema, or null. */
export function allowNull(schema: Schema): Schema {
  // A wider `type` is not enough where another schema also has a say.
  if (['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'const'].some((keyword) => keyword in schema)) {
    const { description, readOnly, writeOnly, ...rest } = schema;
    const notes = Object.entries({ description, readOnly, writeOnly }).filter(([, value]) => value !== undefined);
    return { ...Object.fromEntries(notes), anyOf: [rest, { type: 'null' }] };
  }
  return {
    ...schema,
    ...(schema.type && { type: [...new Set([schema.type, 'null'].flat())] }),
    ...(schema.enum && { enum: [...new Set([...schema.enum, null])] }),
  };
}

function typesOf(type: unknown): string[] {
  const names = (typeof type === 'string' ? [type] : asArray(type)).map((name) => String(name).toLowerCase());
  const types = names.map((name) => TYPE_SLIPS.get(name) ?? name);
  return types.every((name) => TYPES.has(name)) ? [...new Set(types)] : [];
}

function asEnumText(member: unknown): unknown {
  return typeof member === 'number' || typeof member === 'boolean' ? String(member) : member;
}

function foldExclusiveFlag(schema: JsonObject, flag: string, bound: string): void {
  if (schema[flag] !== true) return;
  schema[flag] = schema[bound];
  delete schema[bound];
}

/** Documents also hold patterns in the dialects of Java, Python and Go. */
function isPattern(pattern: string): boolean {
  // JavaScript would take these anchors and classes for plain letters.
  if (/(?<!\\)\\[AZz]|\[:[a-z]+:\]/.test(pattern)) return false;
  try {
    return Boolean(new RegExp(pattern, /\\[pP]\{/.test(pattern) ? 'u' : ''));
  } catch {
    return false;
  }
}
