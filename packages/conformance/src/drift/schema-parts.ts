import type { Document } from './document.ts';
import { asList, asObject, isObject, type JsonObject, keywordOf } from './json.ts';

/** Where a schema stands: in a named schema or in a place of an operation, and then down a path of fields. */
export interface Label {
  owner: string;
  path: string;
}

/** A schema as it is written. */
export interface Source {
  schema: unknown;
  label: Label;
}

/** One of the schema objects that all apply to a value. */
export interface Part {
  schema: JsonObject;
  label: Label;
}

/** Everything that applies to one value, with `$ref`, `allOf` and the ways to spell "or null" taken out. */
export interface Parts {
  parts: Part[];
  nullable: boolean;
  /** The `oneOf`s and `anyOf`s that still offer a choice. */
  choices: Choice[];
}

export interface Choice {
  keyword: string;
  /** The list as it is written, by which the choice is known. */
  list: unknown[];
  members: Source[];
}

/** The member that was taken at each of some choices, by the choice's list. */
export type Picks = ReadonlyMap<unknown[], Source>;

const ANNOTATIONS = new Set(['description', 'title', 'example', 'examples', 'nullable']);

export function subjectOf({ owner, path }: Label, step = ''): string {
  const full = path + step;
  if (full.startsWith('.')) return `${owner}, field ${full.slice(1)}`;
  return full.startsWith('[]') ? `${owner}, items${full.slice(2)}` : owner + full;
}

export function below({ owner, path }: Label, step: string): Label {
  return { owner, path: path + step };
}

export function typesOf(schema: JsonObject): string[] | undefined {
  // YAML reads an unquoted `null` in a list of types as the value.
  return schema.type === undefined ? undefined : [schema.type].flat().map(keywordOf);
}

export function valuesOf(schema: JsonObject): unknown[] | undefined {
  if ('const' in schema) return [schema.const];
  return Array.isArray(schema.enum) ? schema.enum : undefined;
}

export function collectParts(document: Document, sources: Source[], picks: Picks): Parts {
  const parts: Part[] = [];
  const choices: Choice[] = [];
  const allowsNull = new Map<JsonObject, boolean>();

  /** Adds a schema and what it includes, and tells whether null passes it. */
  function add({ schema, label }: Source, depth: number): boolean {
    if (schema === false) return add({ schema: { enum: [] }, label }, depth);
    if (!isObject(schema)) return true;
    const known = allowsNull.get(schema);
    if (known !== undefined) return known;
    allowsNull.set(schema, true);
    parts.push({ schema, label });

    const verdicts = [typesOf(schema)?.includes('null') ?? valuesOf(schema)?.includes(null) ?? true];
    if (typeof schema.$ref === 'string') {
      const { value, steps } = document.target(schema, depth);
      verdicts.push(add({ schema: value, label: labelOf(steps) }, depth + 1));
    }
    for (const member of asList(schema.allOf)) verdicts.push(add({ schema: member, label }, depth + 1));
    for (const keyword of ['oneOf', 'anyOf']) {
      if (Array.isArray(schema[keyword])) verdicts.push(addChoice(keyword, schema[keyword], label, depth + 1));
    }
    const verdict = schema.nullable === true || verdicts.every(Boolean);
    allowsNull.set(schema, verdict);
    return verdict;
  }

  function addChoice(keyword: string, all: unknown[], label: Label, depth: number): boolean {
    const members = all.filter((member) => !isOnlyNull(asObject(member)));
    const single = picks.get(all)?.schema ?? (members.length === 1 ? members[0] : asOneSchema(members.map(asObject)));
    if (single !== undefined) return add({ schema: single, label }, depth) || members.length < all.length;
    choices.push({ keyword, list: all, members: members.map((schema) => ({ schema, label })) });
    return members.length < all.length;
  }

  return { parts, choices, nullable: sources.map((source) => add(source, 0)).every(Boolean) };
}

function isOnlyNull(schema: JsonObject): boolean {
  return typesOf(schema)?.join() === 'null' || valuesOf(schema)?.every((value) => value === null) === true;
}

/** A choice between bare types is a list of types, and one between bare values is an enum. */
function asOneSchema(members: JsonObject[]): JsonObject | undefined {
  const hasOnly = (...keywords: string[]): boolean =>
    members.every((member) => Object.keys(member).every((key) => keywords.includes(key) || ANNOTATIONS.has(key)));
  const type = members.every(typesOf) ? members.flatMap((member) => typesOf(member) ?? []) : undefined;
  const nullable = members.some((member) => member.nullable === true);
  if (hasOnly('type')) return { type, nullable };
  if (!hasOnly('type', 'enum', 'const') || !members.every(valuesOf)) return undefined;
  return { type, nullable, enum: members.flatMap((member) => valuesOf(member) ?? []) };
}

function labelOf(steps: string[]): Label {
  const definitions = steps.findLastIndex(
    (step, index) => ['$defs', 'definitions'].includes(step) && steps[index - 1] !== 'properties',
  );
  const [name, ...rest] = steps.slice(Math.max(definitions + 1, steps[0] === 'components' ? 2 : 0));
  const path = rest.filter((step) => step !== 'properties').map((step) => (step === 'items' ? '[]' : `.${step}`));
  return { owner: `schema ${name}`, path: path.join('') };
}
