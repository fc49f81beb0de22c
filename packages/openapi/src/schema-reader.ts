import { breakCycles } from './break-cycles.ts';
import { attempt, Flaw } from './flaw.ts';
import { asObject, isJsonObject, type JsonObject } from './json.ts';
import type { Schema } from './model.ts';
import { pointerTo } from './pointer.ts';
import { targetOf } from './references.ts';
import { leadingTo, mapSubschemas, referenceTo } from './schema-graph.ts';
import { allowNull, isNullable, modernKeywords } from './schema-keywords.ts';
import { uniqueName } from './unique-name.ts';

/** Steps of a pointer that say nothing about what is found there. */
const FILLER = /^(components|schemas?|properties|paths|content|\$defs|definitions|.*\/.*json)$/;

/** Reads the schemas of one document, and gives a name to whatever they refer to. */
export class SchemaReader {
  readonly #root: JsonObject;
  readonly #sources = new Map<string, unknown>();
  readonly #namesByPointer = new Map<string, string>();

  constructor(root: JsonObject) {
    this.#root = root;
    for (const [name, source] of Object.entries(asObject(asObject(root.components).schemas))) {
      this.#sources.set(name, source);
      this.#namesByPointer.set(referenceTo(name).$ref, name);
    }
  }

  read(source: unknown): Schema {
    if (!isJsonObject(source)) return source === false ? { not: {} } : {};
    const own = mapSubschemas(modernKeywords(source), (subschema) => this.read(subschema));
    if (own.discriminator) own.discriminator = this.#readDiscriminator(own.discriminator);
    if (!own.discriminator) delete own.discriminator;
    const { $ref, ...siblings } = own;
    const schema = $ref === undefined ? own : { ...this.#follow(source), ...siblings };
    return isNullable(source) ? allowNull(schema) : schema;
  }

  /** Call it last. Gives the sound schemas by name, and the flaw that each of the others has or leads to. */
  finish(): { schemas: Record<string, Schema>; flaws: Map<string, Flaw> } {
    const sound = new Map<string, Schema>();
    const own = new Map<string, Flaw>();
    // A Map's iterator also visits what is added meanwhile.
    for (const [name, source] of this.#sources) {
      const schema = attempt(() => this.read(source));
      if (schema instanceof Flaw) own.set(name, new Flaw(`In the schema ${name}: ${schema.message}`));
      else sound.set(name, schema);
    }
    const flaws = new Map<string, Flaw>();
    for (const [name, cause] of leadingTo(own.keys(), Object.fromEntries(sound))) {
      flaws.set(name, own.get(cause) as Flaw);
      sound.delete(name);
    }
    return { schemas: breakCycles(sound), flaws };
  }

  #follow(node: JsonObject): Schema {
    const { value, steps } = targetOf(this.#root, node);
    const known = this.#namesByPointer.get(pointerTo(steps));
    if (known !== undefined) return referenceTo(known);

    const isDefinition = ['$defs', 'definitions'].includes(steps.at(-2) ?? '');
    const text = isDefinition ? '' : JSON.stringify(value);
    // A pointer to one small field is only a way not to write it twice.
    if (text && text.length < 1000 && !text.includes('"$ref"')) return this.read(value);

    const words = isDefinition ? steps.slice(-1) : steps.filter((step) => !FILLER.test(step));
    const name = uniqueName(words.join('_') || 'Schema', (candidate) => this.#sources.has(candidate));
    this.#sources.set(name, value);
    this.#namesByPointer.set(pointerTo(steps), name);
    return referenceTo(name);
  }

  /** A mapping only helps to choose among the alternatives, so an entry that leads nowhere is no flaw. */
  #readDiscriminator({ propertyName, mapping }: JsonObject): Schema['discriminator'] {
    if (typeof propertyName !== 'string') return undefined;
    const entries = Object.entries(asObject(mapping)).flatMap(([value, target]) => {
      const name = String(target);
      const schema = attempt(() => this.#follow(this.#sources.has(name) ? referenceTo(name) : { $ref: name }));
      return schema instanceof Flaw || !schema.$ref ? [] : [[value, schema.$ref]];
    });
    return entries.length > 0 ? { propertyName, mapping: Object.fromEntries(entries) } : { propertyName };
  }
}
