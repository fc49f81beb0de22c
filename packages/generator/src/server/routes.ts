import { type Content, mapSubschemas, mapValues, type Response, type Schema } from '@turnwise/openapi';
import type { NamedOperation } from '../model/name-api.ts';
import { payloadsOf, TEXT } from '../model/payloads.ts';
import type { Schemas } from '../model/schemas.ts';

// `default` goes too: a validator would fill it in, and a handler must see what was really sent.
const ANNOTATION = /^(x-.*|\$comment|default|deprecated|description|discriminator|examples|title|xml)$/;
// These tell a code generator how to store a value. Validators do not know them.
const STORAGE_FORMAT = /^(byte|double|float|int32|int64|password)$/;
const JSON_TYPE = 'application/json';

/** A schema with only the keywords that judge a value. */
export function assertionsOf(source: Schema): Schema {
  const kept = Object.entries(mapSubschemas(source, assertionsOf)).filter(([keyword]) => !ANNOTATION.test(keyword));
  const schema: Schema = Object.fromEntries(kept);
  if (STORAGE_FORMAT.test(schema.format ?? '')) delete schema.format;
  if (source.format === 'int32') {
    schema.minimum ??= -(2 ** 31);
    schema.maximum ??= 2 ** 31 - 1;
  }
  return schema;
}

/** The rows of a route table, as the server's run-time reads them. `write` gives what stands for a schema in it. */
export function planRoutes(
  operations: NamedOperation[],
  schemas: Schemas,
  write: (schema: Schema) => unknown,
): object[] {
  function bodyOf(content: Content) {
    const payloads = payloadsOf(content, schemas);
    const json = payloads.find(({ type }) => type === JSON_TYPE);
    const media = payloads.map(({ type, schema = {}, encoding }) => [type, { schema: write(schema), encoding }]);
    return {
      schema: write(json?.schema ?? {}),
      content: json && payloads.length === 1 ? undefined : Object.fromEntries(media),
    };
  }

  function responseOf({ content, headers }: Response) {
    const payloads = payloadsOf(content, schemas);
    const json = payloads.find(({ kind }) => kind === 'json');
    const events = payloads.find(({ kind }) => kind === 'events');
    const types = [...new Set(payloads.filter((payload) => payload !== events).map(({ type }) => type))];
    const [other, ...more] = types.filter((type) => type !== JSON_TYPE);
    const isUsual = more.length === 0 && (json?.type ?? JSON_TYPE) === JSON_TYPE;
    return {
      json: json && write(json.schema ?? {}),
      events: events && { schema: write(events.schema ?? TEXT), end: events.extensions['x-stream-end'] },
      text: isUsual ? other : undefined,
      media: isUsual ? undefined : types,
      headers:
        headers.length > 0
          ? headers.map(({ name, required, schema }) => ({ name, required, schema: write(schema) }))
          : undefined,
    };
  }

  return operations.toSorted(literalPathsFirst).map((operation) => {
    const { id, method, basePath, path, security = [], extensions, body } = operation;
    const isSimple = security.every((set) => Object.values(set).length === 1 && Object.values(set)[0]?.length === 0);
    return {
      operation: id,
      method,
      path: basePath + path,
      security: [...new Set(security.flatMap(Object.keys))],
      requirements: isSimple ? undefined : security,
      extensions: Object.keys(extensions).length > 0 ? extensions : undefined,
      parameters: operation.parameters.map(({ name, in: place, required, style, explode, json, schema }) => ({
        name,
        in: place,
        required,
        style,
        explode,
        json,
        int64: schema.format === 'int64' || undefined,
        schema: write(schema),
      })),
      body: body && { required: body.required, ...bodyOf(body.content) },
      responses: mapValues(responsesOf(operation), responseOf),
    };
  });
}

/** Some operations document only their failures. A handler of one may answer 200 with any JSON, or 204. */
export function responsesOf({ responses }: NamedOperation): Record<string, Response> {
  if (Object.keys(responses).some((status) => !/^[145]/.test(status))) return responses;
  const empty = { description: undefined, content: {}, headers: [], links: {} };
  const content = { [JSON_TYPE]: { schema: {}, encoding: undefined, examples: [], extensions: {} } };
  return { 200: { ...empty, content }, 204: empty, ...responses };
}

function literalPathsFirst(a: NamedOperation, b: NamedOperation): number {
  return a.path.split('{').length - b.path.split('{').length;
}
