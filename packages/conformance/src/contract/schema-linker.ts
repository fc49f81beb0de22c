import { type Schema as ModelSchema, mapSubschemas, referredName } from '@turnwise/openapi';
import type { Schema } from './contract.ts';
import { isObject, toPointer } from './json.ts';

/** Keywords that may stand beside a `$ref` without making it another schema. */
const ANNOTATION = /^(\$ref|\$comment|title|description|summary|examples|default|deprecated|xml|x-.*)$/s;

/** Replaces each `$ref` by the object that it names, so that a shared schema is one object wherever it is used. */
export class SchemaLinker {
  readonly pointers = new WeakMap<object, string>();
  readonly schemas: Record<string, Schema>;
  readonly #sources: Record<string, ModelSchema>;
  readonly #named = new Map<string, Schema>();

  constructor(sources: Record<string, ModelSchema>) {
    this.#sources = sources;
    // The objects exist before they are filled, so that neither a cycle nor a long chain of references recurses.
    const own = Object.entries(sources).filter(([, source]) => !isAlias(source));
    for (const [name] of own) this.#named.set(name, {});
    for (const [name, source] of own) {
      this.#fill(this.#target(name), source, `#${toPointer(['components', 'schemas', name])}`);
    }
    this.schemas = Object.fromEntries(Object.keys(sources).map((name) => [name, this.#target(name)]));
  }

  link(source: ModelSchema, pointer: string): Schema {
    return isAlias(source) ? this.#target(referredName(source.$ref)) : this.#fill({}, source, pointer);
  }

  #target(start: string): Schema {
    let name = start;
    for (let source = this.#sources[name]; source && isAlias(source); source = this.#sources[name]) {
      name = referredName(source.$ref);
    }
    return this.#named.get(name) ?? {};
  }

  #fill(schema: Schema, { $ref, ...source }: ModelSchema, pointer: string): Schema {
    const places = new Map<unknown, string>();
    for (const [keyword, value] of Object.entries(source)) {
      if (isObject(value) || Array.isArray(value)) {
        for (const [key, child] of Object.entries(value)) places.set(child, toPointer([keyword, key]));
      }
    }
    const linked = mapSubschemas(source, (child, keyword) =>
      this.link(child, pointer + (places.get(child) ?? toPointer([keyword]))),
    );
    Object.defineProperties(schema, Object.getOwnPropertyDescriptors(linked));
    if ($ref !== undefined) schema.allOf = [this.#target(referredName($ref)), ...(schema.allOf ?? [])];
    this.pointers.set(schema, pointer);
    return schema;
  }
}

function isAlias(source: ModelSchema): source is ModelSchema & { $ref: string } {
  return source.$ref !== undefined && Object.keys(source).every((keyword) => ANNOTATION.test(keyword));
}
