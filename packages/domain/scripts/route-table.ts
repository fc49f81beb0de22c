import { toJsonSchema } from '@turnwise/specs';
import { EVENTS_TYPE, JSON_TYPE, type Operation, type ResponseObject } from './document.ts';

// `default` goes too: a validator would fill it in, and a handler must see what was really sent.
const ANNOTATIONS = new Set(['default', 'deprecated', 'description', 'examples', 'title']);
const LITERALS = new Set(['const', 'enum', 'required']);

/** The source of `routes.ts`. Equal schemas are written, and so compiled, once. */
export function routeTable(operations: Operation[], schemasByName: Record<string, unknown>): string {
  const pool = new Map<string, string>();
  const pooled = (schema: unknown): string => {
    const json = JSON.stringify(bare(toJsonSchema(schema)));
    if (!pool.has(json)) pool.set(json, `s${pool.size}`);
    return `@@${pool.get(json)}@@`;
  };
  const source = (value: unknown) => JSON.stringify(value, null, 2).replace(/"@@(s\d+)@@"/g, '$1');

  const routes = operations.toSorted(literalPathsFirst).map((operation) => ({
    operation: operation.operationId,
    method: operation.method,
    path: operation.path,
    security: operation.security?.flatMap(Object.keys) ?? [],
    extensions: Object.fromEntries(Object.entries(operation).filter(([key]) => key.startsWith('x-'))),
    parameters: operation.parameters?.map(({ name, in: where, required = false, schema }) => ({
      name,
      in: where,
      required,
      int64: (schema as { format?: string }).format === 'int64' || undefined,
      schema: pooled(schema),
    })),
    body: operation.requestBody && {
      required: operation.requestBody.required ?? false,
      schema: pooled(operation.requestBody.content?.[JSON_TYPE]?.schema),
    },
    responses: mapValues(operation.responses, (response) => responseSpec(response, pooled)),
  }));
  const named = mapValues(schemasByName, pooled);

  return [
    "import type { Route, Schema } from '../../http/route.ts';",
    "import type { Operations } from './operations.ts';\n",
    ...[...pool].map(([json, name]) => `const ${name}: Schema = ${json};`),
    `\n/** Every operation of the API. */\nexport const routes: readonly Route<keyof Operations>[] = ${source(routes)};`,
    `\n/** The spec's named schemas, for \`checkSchema\`. */\nexport const schemas = ${source(named)};\n`,
  ].join('\n');
}

function responseSpec({ content = {}, headers }: ResponseObject, pooled: (schema: unknown) => string): object {
  const { [JSON_TYPE]: json, [EVENTS_TYPE]: events, ...others } = content;
  return {
    json: json && pooled(json.schema),
    events: events && { schema: pooled(events.schema), end: events['x-stream-end'] },
    text: Object.keys(others)[0],
    headers:
      headers &&
      Object.entries(headers).map(([name, { required = false, schema }]) => ({
        name,
        required,
        schema: pooled(schema),
      })),
  };
}

const literalPathsFirst = (a: Operation, b: Operation): number => a.path.split('{').length - b.path.split('{').length;

const mapValues = <A, B>(record: Record<string, A>, map: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

/** A schema with only the keywords that judge a value. */
function bare(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(bare);
  if (typeof schema !== 'object' || schema === null) return schema;
  const keywords = Object.entries(schema).filter(([keyword]) => !ANNOTATIONS.has(keyword));
  return Object.fromEntries(
    keywords.map(([keyword, value]) => {
      if (LITERALS.has(keyword)) return [keyword, value];
      return [keyword, keyword === 'properties' ? mapValues(value, bare) : bare(value)];
    }),
  );
}
