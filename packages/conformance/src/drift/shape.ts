import { constraintsOf } from './constraints.ts';
import type { Document } from './document.ts';
import { asList, asObject, canonical } from './json.ts';
import { below, collectParts, type Part, type Source, typesOf, valuesOf } from './schema-parts.ts';

/** What a schema means for one value, free of how it is written. What lies deeper is left as sources. */
export interface Shape {
  document: Document;
  parts: Part[];
  /** The types other than null, in words. Undefined allows any. */
  type: string | undefined;
  nullable: boolean;
  /** The allowed values other than null, as JSON text. Undefined allows any. */
  values: string[] | undefined;
  constraints: Map<string, string>;
  required: Set<string>;
  fields: Map<string, Source[]>;
  /** The other subschemas, by their step in a path: `[]` for items, `.*` for fields that are not listed. */
  children: Map<string, Source[]>;
  alternatives: Source[];
}

const ALL_TYPES = ['array', 'boolean', 'number', 'object', 'string'];
const ONE_CHILD = [
  'contains',
  'else',
  'if',
  'not',
  'propertyNames',
  'then',
  'unevaluatedItems',
  'unevaluatedProperties',
];
const MANY_CHILDREN = ['dependentSchemas', 'patternProperties', 'prefixItems'];

export function shapeOf(document: Document, sources: Source[]): Shape {
  const { parts, nullable, choices } = collectParts(document, sources);
  const schemas = parts.map((part) => part.schema);
  const values = intersect(schemas.map((schema) => valuesOf(schema)?.map(canonical)))?.filter((v) => v !== 'null');
  const type = typeOf(parts, values);
  const constraints = constraintsOf(schemas, type === 'integer');
  if (choices.length > 0)
    constraints.set(
      'the choice',
      choices
        .map(({ keyword }) => keyword)
        .sort()
        .join(' and '),
    );

  return {
    document,
    parts,
    type,
    nullable,
    values,
    constraints,
    required: new Set(schemas.flatMap((schema) => asList(schema.required).map(String))),
    fields: gather(parts, '.', ({ properties }) => Object.entries(asObject(properties))),
    children: gather(parts, '', (schema) => [
      ['[]', schema.items],
      ['.*', schema.additionalProperties],
      ...ONE_CHILD.map((keyword): [string, unknown] => [` (${keyword})`, schema[keyword]]),
      ...MANY_CHILDREN.flatMap((keyword) =>
        Object.entries(schema[keyword] ?? {}).map(([key, child]): [string, unknown] => [` (${keyword} ${key})`, child]),
      ),
    ]),
    alternatives: choices.flatMap(({ members }) => members),
  };
}

/** Whether every value fits. */
export function isOpen(shape: Shape): boolean {
  const { type, values, nullable, constraints, required, fields, children } = shape;
  return !type && !values && nullable && constraints.size + required.size + fields.size + children.size === 0;
}

/** Whether no value fits. */
export function isClosed({ values, nullable }: Shape): boolean {
  return values?.length === 0 && !nullable;
}

/** A few words on what fits, for something that only one side has. */
export function summarize(shape: Shape): string {
  if (isClosed(shape)) return 'no value';
  const kind = shape.values?.join(' or ') ?? shape.type;
  const details = [...shape.constraints].map(([keyword, value]) => `${keyword} ${value}`);
  if (shape.fields.size > 0) details.push(`with ${[...shape.fields.keys()].join(', ')}`);
  return [kind === undefined ? 'any type' : `${kind}${shape.nullable ? ' or null' : ''}`, ...details].join(', ');
}

function typeOf(parts: Part[], values: string[] | undefined): string | undefined {
  const lists = parts.map(({ schema }) => typesOf(schema)?.flatMap((t) => (t === 'number' ? [t, 'integer'] : [t])));
  // `enum: [a, b]` allows only strings, whether or not `type` says so.
  if (values?.length && values.every((value) => value.startsWith('"'))) lists.push(['string']);
  const all = intersect(lists);
  const types = all?.filter((type) => type !== 'null' && (type !== 'integer' || !all.includes('number'))).sort();
  if (types === undefined || types.join() === ALL_TYPES.join()) return undefined;
  return types.join(' or ') || 'none';
}

function intersect(lists: (string[] | undefined)[]): string[] | undefined {
  const [first, ...rest] = lists.filter((list) => list !== undefined).map((list) => new Set(list));
  return first && [...first].filter((item) => rest.every((list) => list.has(item)));
}

function gather(
  parts: Part[],
  prefix: string,
  pick: (schema: Part['schema']) => [string, unknown][],
): Map<string, Source[]> {
  const gathered = new Map<string, Source[]>();
  for (const part of parts) {
    for (const [key, schema] of pick(part.schema)) {
      if (schema === undefined) continue;
      gathered.set(key, [...(gathered.get(key) ?? []), { schema, label: below(part.label, prefix + key) }]);
    }
  }
  return gathered;
}
