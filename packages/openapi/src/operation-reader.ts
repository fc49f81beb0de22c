import { UNCONVERTED } from './convert-swagger.ts';
import { attempt, Flaw } from './flaw.ts';
import {
  asArray,
  asKeyword,
  asObject,
  asText,
  extensionsOf,
  isJsonObject,
  type JsonObject,
  mapValues,
} from './json.ts';
import { isJsonType } from './media-type.ts';
import type { Content, Encoding, Operation, Parameter, Response } from './model.ts';
import { resolve } from './references.ts';
import type { SchemaReader } from './schema-reader.ts';

const DEFAULT_STYLES = new Map([
  ['path', 'simple'],
  ['query', 'form'],
  ['header', 'simple'],
  ['cookie', 'form'],
]);
const STYLES = ['simple', 'label', 'matrix', 'form', 'spaceDelimited', 'pipeDelimited', 'tabDelimited', 'deepObject'];
/** OpenAPI says to ignore parameters of these names, since other parts of an operation describe them. */
const IMPLIED_HEADERS = /^(accept|authorization|content-type)$/i;

/** Reads the operations of one OpenAPI 3 document. A method throws a `Flaw` for what it cannot read. */
export class OperationReader {
  readonly #root: JsonObject;
  readonly #schemas: SchemaReader;

  constructor(root: JsonObject, schemas: SchemaReader) {
    this.#root = root;
    this.#schemas = schemas;
  }

  read(template: string, method: string, item: JsonObject): Operation {
    if (!isJsonObject(item[method])) throw new Flaw('It is not a set of keys and values.');
    const source = resolve(this.#root, item[method]);
    if (source[UNCONVERTED]) throw new Flaw(`It cannot be converted from Swagger 2: ${source[UNCONVERTED]}`);
    // A fragment is a known way to describe one route twice, and is never sent.
    const path = template.replace(/#.*/s, '').replace(/^(?!\/)/, '/');
    const body = resolve(this.#root, source.requestBody);
    const content = this.#content(body.content);
    const security = source.security ?? this.#root.security;
    const [server] = [source, item, this.#root].flatMap(({ servers }) => asArray(servers));

    return {
      id: asText(source.operationId),
      method: method.toUpperCase(),
      basePath: basePathOf(asObject(server)),
      path,
      summary: asText(source.summary ?? item.summary),
      description: asText(source.description),
      deprecated: source.deprecated === true,
      security: Array.isArray(security) ? security.map(readRequirement) : undefined,
      parameters: this.#parameters(path, [...asArray(item.parameters), ...asArray(source.parameters)]),
      body: Object.keys(content).length > 0 ? { required: body.required === true, content } : undefined,
      responses: this.#responses(asObject(source.responses)),
      extensions: extensionsOf(source),
    };
  }

  /** An operation's own parameter replaces the path's, and the path decides which path parameters there are. */
  #parameters(path: string, sources: unknown[]): Parameter[] {
    const inPath = [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => String(name));
    const byKey = new Map<string, Parameter>();
    for (const source of sources) {
      const parameter = this.#parameter(resolve(this.#root, source));
      const { in: place, name } = parameter;
      if (place === 'path' ? !inPath.includes(name) : place === 'header' && IMPLIED_HEADERS.test(name)) continue;
      byKey.set(`${place} ${place === 'header' ? name.toLowerCase() : name}`, parameter);
    }
    for (const name of inPath.filter((name) => !byKey.has(`path ${name}`))) {
      byKey.set(`path ${name}`, this.#parameter({ name, in: 'path', schema: { type: 'string' } }));
    }
    return [...byKey.values()];
  }

  #parameter(source: JsonObject): Parameter {
    const name = asText(source.name);
    const place = String(source.in).trim().toLowerCase();
    if (!name) throw new Flaw('One of its parameters has no name.');
    if (!DEFAULT_STYLES.has(place)) {
      throw new Flaw(`Its parameter ${JSON.stringify(name)} must be "in" the path, query, header or cookie.`);
    }
    const [type, media] = Object.entries(this.#content(source.content))[0] ?? [];
    const style = asKeyword(source['x-style'], STYLES) ?? asKeyword(source.style ?? DEFAULT_STYLES.get(place), STYLES);
    if (!style)
      throw new Flaw(`The style of its parameter ${JSON.stringify(name)} must be one of ${STYLES.join(', ')}.`);
    const hasOwnExplode = typeof source.explode === 'boolean' && source.explode !== (style === 'form');
    return {
      name,
      in: place as Parameter['in'],
      required: place === 'path' || source.required === true,
      description: asText(source.description),
      // Documents that began as Swagger 2 often keep `type` on the parameter.
      schema: media?.schema ?? this.#schemas.read(source.schema ?? (source.type ? { type: source.type } : {})),
      ...(style !== DEFAULT_STYLES.get(place) && { style }),
      ...(hasOwnExplode && { explode: source.explode === true }),
      ...(type !== undefined && isJsonType(type) && { json: true }),
      examples: this.#examples(source),
    };
  }

  #responses(sources: JsonObject): Record<string, Response> {
    const statuses = Object.keys(sources).filter((status) => /^([1-5](\d\d|XX)|default)$/i.test(status));
    const responses = statuses.map((status): [string, Response] => {
      const source = resolve(this.#root, sources[status]);
      const headers = Object.entries(asObject(source.headers))
        .filter(([name]) => name.toLowerCase() !== 'content-type')
        .map(([name, header]) => this.#parameter({ ...resolve(this.#root, header), name, in: 'header' }));
      const links = mapValues(asObject(source.links), (link) => this.#optional(link));
      const key = /^default$/i.test(status) ? 'default' : status.toUpperCase();
      return [key, { description: asText(source.description), content: this.#content(source.content), headers, links }];
    });
    return Object.fromEntries(responses);
  }

  #content(sources: unknown): Content {
    const entries = Object.entries(asObject(sources)).map(([type, node]) => {
      const source = resolve(this.#root, node);
      const schema = source.itemSchema ?? source.schema;
      const media = {
        schema: schema === undefined || schema === null ? undefined : this.#schemas.read(schema),
        encoding: isJsonObject(source.encoding) ? mapValues(source.encoding, readEncoding) : undefined,
        examples: this.#examples(source),
        extensions: extensionsOf(source),
      };
      return [type.replace(/;.*/s, '').trim().toLowerCase(), media] as const;
    });
    return Object.fromEntries(entries);
  }

  #examples(source: JsonObject): unknown[] {
    const named = Object.values(asObject(source.examples)).map((example) => this.#optional(example).value);
    return [source.example, ...named].filter((value) => value !== undefined);
  }

  /** For the parts that an operation can do without. */
  #optional(node: unknown): JsonObject {
    const resolved = attempt(() => resolve(this.#root, node));
    return resolved instanceof Flaw ? {} : resolved;
  }
}

function readRequirement(requirement: unknown): Record<string, string[]> {
  return mapValues(asObject(requirement), (scopes) => asArray(scopes).map(String));
}

function readEncoding(source: unknown): Encoding {
  const { explode, contentType } = asObject(source);
  const style = asKeyword(asObject(source).style, STYLES);
  return {
    ...(style && { style }),
    ...(typeof explode === 'boolean' && { explode }),
    ...(typeof contentType === 'string' && { contentType }),
  };
}

function basePathOf({ url, variables }: JsonObject): string {
  const filled = (asText(url) ?? '').replace(
    /\{([^{}]+)\}/g,
    (_, name: string) => asText(asObject(asObject(variables)[name]).default) ?? '',
  );
  // A host is told from a relative path by its scheme, its two slashes, or a dot or a port in its first part.
  const path = filled.replace(/^(([\w+.-]*:)?\/\/[^/]*|[^/.][^/]*[.:][^/]*|\.+)/, '');
  return path
    .replace(/[?#].*/s, '')
    .replace(/^\/*/, '/')
    .replace(/\/+$/, '');
}
