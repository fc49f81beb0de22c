import { dereference, mapValues, type Schema } from '@turnwise/openapi';

export type Schemas = Record<string, Schema>;

export interface Field {
  name: string;
  schema: Schema;
  required: boolean;
  description?: string | undefined;
}

export function objectOf(fields: Field[]): Schema {
  const described = ({ description, schema }: Field) => (description ? { description, ...schema } : schema);
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [field.name, described(field)])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

/** Any one of some schemas. Equal ones count once. */
export function unionOf(schemas: Schema[]): Schema | undefined {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : distinct[0];
}

/** A schema as one piece: its references followed, its `allOf` merged, and without an alternative of null. */
export function flatten(source: Schema, schemas: Schemas): Schema {
  const { allOf = [], ...own } = dereference(source, schemas);
  const keyword = own.anyOf ? 'anyOf' : 'oneOf';
  const choices = own[keyword]?.filter(({ type }) => type !== 'null');
  if (choices?.length === 1) delete own[keyword];
  const parts = [...allOf, ...(choices?.length === 1 ? choices : [])].map((part) => flatten(part, schemas));
  const whole: Schema = {};
  for (const { properties, required, ...rest } of [...parts, own]) {
    Object.assign(whole, rest);
    if (properties) whole.properties = mergeProperties(whole.properties ?? {}, properties);
    if (required) whole.required = [...(whole.required ?? []), ...required];
  }
  return whole;
}

function mergeProperties(earlier: Schemas, later: Schemas): Schemas {
  const both = (schema: Schema, name: string): Schema =>
    Object.hasOwn(earlier, name) ? { allOf: [earlier[name] as Schema, schema] } : schema;
  return { ...earlier, ...mapValues(later, both) };
}

export function hasType({ type }: Schema, wanted: string): boolean {
  return [type].flat().includes(wanted);
}

/** Whether a schema stands for bytes, in the spelling of OpenAPI 3.0 or 3.1. */
export function isFile({ format, contentMediaType, contentEncoding }: Schema): boolean {
  return format === 'binary' || (contentMediaType !== undefined && !contentEncoding && format !== 'byte');
}
