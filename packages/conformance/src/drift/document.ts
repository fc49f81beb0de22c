import { basename, dirname, extname, join, normalize } from 'node:path';
import { readDataFile, UserError } from '@turnwise/files';
import { asObject, isObject, type JsonObject } from './json.ts';

const LONGEST_CHAIN = 100;

/** An OpenAPI document, with the files that its `$ref`s lead to. */
export class Document {
  readonly file: string;
  readonly root: JsonObject;
  /** A file that could not be read holds its error, which counts only if a `$ref` to it is followed. */
  readonly #files = new Map<string, unknown>();
  readonly #homes = new WeakMap<object, string>();

  constructor(file: string, root: unknown) {
    this.file = normalize(file);
    this.root = asObject(root);
    this.#files.set(this.file, root);
  }

  static async read(file: string): Promise<Document> {
    const document = new Document(file, await readSpecFile(file));
    const { openapi, swagger, paths } = document.root;
    if (swagger !== undefined) throw new UserError(`${file}: This is Swagger 2. Convert it to OpenAPI 3 first.`);
    if (!/^3(\.|$)/.test(String(openapi).trim()) || !isObject(paths)) {
      throw new UserError(`${file}: This is not an OpenAPI 3 document. It needs "openapi: 3.x.x" and "paths".`);
    }
    // A Map's iterator also visits what is added meanwhile.
    for (const [home, content] of document.#files) {
      for (const reference of referencesIn(content)) {
        document.#homes.set(reference, home);
        const target = fileOf(String(reference.$ref), home);
        if (target === undefined || document.#files.has(target)) continue;
        document.#files.set(target, await readSpecFile(target).catch((error: unknown) => error));
      }
    }
    return document;
  }

  /** What a `$ref` points to, and the steps of its pointer. `depth` counts the `$ref`s followed to get here. */
  target(reference: JsonObject, depth: number): { value: unknown; steps: string[] } {
    const ref = String(reference.$ref);
    const home = this.#homes.get(reference) ?? this.file;
    const fail = (problem: string): never => {
      throw new UserError(`${home}: The $ref ${JSON.stringify(ref)} ${problem}`);
    };
    if (depth > LONGEST_CHAIN) fail(`leads in a circle, or through over ${LONGEST_CHAIN} others. Point it at a value.`);
    const file =
      fileOf(ref, home) ?? fail('is not followed. Save its target as YAML or JSON, and use a relative path.');
    let value = this.#files.get(file);
    if (value instanceof Error) fail(`cannot be followed. ${value.message}`);

    const pointer = unescapeUrl(ref.split('#')[1] ?? '');
    const steps = pointer ? pointer.replace(/^\//, '').split('/').map(unescapeStep) : [];
    for (const step of steps) {
      const found = typeof value === 'object' && value !== null && Object.hasOwn(value, step);
      value = found ? (value as JsonObject)[step] : fail(`points to nothing: there is no "${step}". Correct it.`);
    }
    return { value, steps: steps.length > 0 ? steps : [basename(file, extname(file))] };
  }

  /** The object itself, or the one that its `$ref`s end at. Keys beside a `$ref` win. Not for schemas. */
  resolve(node: unknown, depth = 0): JsonObject {
    const { $ref, ...own } = asObject(node);
    if (typeof $ref !== 'string') return asObject(node);
    return { ...this.resolve(this.target(asObject(node), depth).value, depth + 1), ...own };
  }
}

function readSpecFile(file: string): Promise<unknown> {
  return readDataFile(file, { kind: 'spec', env: false });
}

function* referencesIn(value: unknown): Generator<JsonObject> {
  if (isObject(value) && typeof value.$ref === 'string') yield value;
  if (typeof value === 'object' && value !== null) for (const item of Object.values(value)) yield* referencesIn(item);
}

/** A document that came from elsewhere must not make us fetch a URL, or open a device. */
function fileOf(ref: string, home: string): string | undefined {
  const path = unescapeUrl(ref.split('#')[0] ?? '');
  if (path === '') return home;
  return /^([a-z][\w+.-]*:|[/\\])/i.test(path) || !/\.(ya?ml|json)$/i.test(path)
    ? undefined
    : join(dirname(home), path);
}

function unescapeUrl(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function unescapeStep(step: string): string {
  return step.replaceAll('~1', '/').replaceAll('~0', '~');
}
