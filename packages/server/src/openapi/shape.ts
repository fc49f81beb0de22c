import type { Schema } from '@turnwise/domain';

export type NamedSchemas = Record<string, Schema>;

const COMBINERS = ['allOf', 'anyOf', 'oneOf'];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** What a schema says about a value's form, with its references followed and its branches merged. */
export class Shape {
  /** The schema, and every schema that it refers to or combines. */
  readonly parts: Schema[];
  /** The JSON types that it allows. Empty if it does not say. */
  readonly types: Set<string>;
  readonly #named: NamedSchemas;

  constructor(schemas: unknown[], named: NamedSchemas) {
    const parts = new Set(schemas.filter(isRecord));
    for (const part of parts) {
      const target = typeof part.$ref === 'string' ? named[part.$ref.slice(part.$ref.lastIndexOf('/') + 1)] : undefined;
      for (const other of [target, ...COMBINERS.flatMap((keyword) => part[keyword])].filter(isRecord)) parts.add(other);
    }
    this.parts = [...parts];
    this.types = new Set(this.parts.flatMap(typesOf));
    this.#named = named;
  }

  /** Every value that one of its parts has for a keyword. */
  all(keyword: string): unknown[] {
    return this.parts.flatMap((part) => (part[keyword] === undefined ? [] : [part[keyword]]));
  }

  get isFile(): boolean {
    return (
      this.all('format').includes('binary') || this.all('contentMediaType').length > this.all('contentEncoding').length
    );
  }

  get propertyNames(): string[] {
    return [...new Set(this.all('properties').filter(isRecord).flatMap(Object.keys))];
  }

  get items(): Shape {
    return new Shape(this.all('items'), this.#named);
  }

  property(name: string): Shape {
    const declared = this.all('properties')
      .filter(isRecord)
      .flatMap((properties) => (Object.hasOwn(properties, name) ? [properties[name]] : []));
    return new Shape(declared.length > 0 ? declared : this.all('additionalProperties'), this.#named);
  }
}

function typesOf(schema: Schema): string[] {
  if (schema.type !== undefined) return [schema.type as string | string[]].flat();
  if (schema.properties) return ['object'];
  if (schema.items) return ['array'];
  const literals = 'const' in schema ? [schema.const] : ((schema.enum ?? []) as unknown[]);
  return literals.map((literal) => (literal === null ? 'null' : typeof literal));
}
