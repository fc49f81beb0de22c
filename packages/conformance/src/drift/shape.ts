import { appliesTo, constraintsOf } from './constraints.ts';
import type { Document } from './document.ts';
import { asList, asObject, canonical } from './json.ts';
import {
  below,
  type Choice,
  collectParts,
  type Label,
  type Part,
  type Picks,
  type Source,
  typesOf,
  valuesOf,
} from './schema-parts.ts';

/** What a schema means for one value, free of how it is written. What lies deeper is left as sources. */
export interface Shape {
  document: Document;
  sources: Source[];
  picks: Picks;
  /** Names the value where none of its parts can be blamed. */
  label: Label;
  parts: Part[];
  /** The types other than null. A list that has `number` has `integer` too. */
  types: string[];
  /** The same in words. Undefined allows any. */
  type: string | undefined;
  nullable: boolean;
  /** The allowed values other than null, as JSON text. Undefined allows any. */
  values: string[] | undefined;
  constraints: Map<string, string>;
  required: Set<string>;
  fields: Map<string, Source[]>;
  /** The other subschemas, by their step in a path: `[]` for items, `.*` for fields that are not listed. */
  children: Map<string, Source[]>;
  choices: Choice[];
}

/** The shapes that have been read from each document so far. */
const shapes = new WeakMap<Document, Map<string, Shape>>();

const ALL_TYPES = ['array', 'boolean', 'integer', 'number', 'object', 'string'];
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

const NO_PICKS: Picks = new Map();
/** The lists of a shape's fields are asked for again and again, and making their keys is most of the work. */
const byList = new WeakMap<Source[], Shape>();

/** The same sources always give the same object, so that a walk can tell where it has been. */
export function shapeOf(document: Document, sources: Source[], picks = NO_PICKS): Shape {
  const recent = picks === NO_PICKS && byList.get(sources);
  if (recent) return recent;
  const key = JSON.stringify([
    sources.map(({ schema, label }) => [document.idOf(schema), label.owner, label.path]),
    [...picks].map(([list, { schema }]) => [document.idOf(list), document.idOf(schema)]),
  ]);
  const known = shapes.get(document) ?? new Map<string, Shape>();
  const shape = known.get(key) ?? readShape(document, sources, picks);
  shapes.set(document, known.set(key, shape));
  if (picks === NO_PICKS) byList.set(sources, shape);
  return shape;
}

/** The shape of a field or child. Where the parent has no schema for it, any value fits. */
export function shapeBelow(parent: Shape, step: string, sources: Source[] | undefined): Shape {
  return shapeOf(parent.document, sources ?? [{ schema: true, label: below(parent.label, step) }]);
}

function readShape(document: Document, sources: Source[], picks: Picks): Shape {
  const { parts, nullable, choices } = collectParts(document, sources, picks);
  const schemas = parts.map((part) => part.schema);
  const listed = intersect(schemas.map((schema) => valuesOf(schema)?.map(canonical)))?.filter((v) => v !== 'null');
  const types = allowedTypes(parts, listed);
  const type = types.join() === ALL_TYPES.join() ? undefined : distinctTypes(types).join(' or ') || 'none';
  const isEveryBoolean = type === 'boolean' && listed?.includes('true') && listed.includes('false');
  const constraints = constraintsOf(schemas, types.includes('integer') && !types.includes('number'));

  return {
    document,
    sources,
    picks,
    label: sources[0]?.label ?? { owner: 'schema', path: '' },
    parts,
    types,
    type,
    nullable,
    values: isEveryBoolean ? undefined : listed,
    constraints: new Map([...constraints].filter(([keyword]) => appliesTo(keyword, types))),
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
    choices,
  };
}

/** Whether every value fits. */
function isOpen(shape: Shape): boolean {
  const { type, values, nullable, constraints, required, fields, children, choices } = shape;
  const limits = constraints.size + required.size + fields.size + children.size + choices.length;
  return !type && !values && nullable && limits === 0;
}

/** For most keywords, a schema that allows anything is the same as none. */
export function isIdle(step: string, child: Shape): boolean {
  return isOpen(child) && !/\((not|if|contains)\)/.test(step);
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

/** The types as a person would list them, with no `integer` beside `number`. */
export function distinctTypes(types: string[]): string[] {
  return types.filter((type) => type !== 'integer' || !types.includes('number'));
}

/** The type of a value that is given as JSON text. */
export function typeOfValue(text: string): string {
  const value: unknown = JSON.parse(text);
  if (Array.isArray(value)) return 'array';
  return Number.isInteger(value) ? 'integer' : typeof value;
}

function allowedTypes(parts: Part[], values: string[] | undefined): string[] {
  const widen = (types: string[] | undefined) =>
    types?.flatMap((type) => (type === 'number' ? [type, 'integer'] : type));
  const stated = intersect(parts.map(({ schema }) => widen(typesOf(schema))));
  // `enum: [a, b]` allows only strings, whether or not `type` says so.
  const types = stated ?? (values?.length ? widen(values.map(typeOfValue)) : undefined) ?? ALL_TYPES;
  return [...new Set(types)].filter((type) => type !== 'null').sort();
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
