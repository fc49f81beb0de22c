// Where our four SDKs differ from the client that `turnwise generate` writes for any document.
import { $ } from '@hey-api/openapi-ts';
import {
  importedType,
  type Method,
  type MethodsOptions,
  planMethod,
  plugin,
  prepareApi,
  schemaType,
} from '@turnwise/generator';
import { type Api, mapOperationSchemas, type Operation, readApi, type Schema } from '@turnwise/openapi';
import { type BundleKind, readBundle } from '@turnwise/specs';

export function readSdkApi(name: string, kind: BundleKind) {
  const source = readApi(readBundle(name, kind), `specs/${name}`);
  const api = prepareApi({ ...source, operations: source.operations.map((operation) => simplify(operation, source)) });
  return { api, methods: api.operations.map((operation) => planMethod(operation, api)) };
}

/** Headers, those of Domus' user and family too, are options of the client. The token is all that is left. */
function simplify(operation: Operation, { securitySchemes }: Api): Operation {
  const isBearer = ([name]: [string, unknown]) => securitySchemes[name]?.scheme === 'bearer';
  return {
    ...mapOperationSchemas(operation, (schema, way) => (way === 'response' ? withoutEnvelope(schema) : schema)),
    parameters: operation.parameters.filter((parameter) => parameter.in !== 'header'),
    security: [Object.fromEntries(Object.entries(operation.security?.[0] ?? {}).filter(isBearer))],
  };
}

/** Where a result is a shared envelope narrowed by its `data`, the method resolves to the `data`. */
function withoutEnvelope(schema: Schema): Schema {
  return schema.allOf?.find((part) => part.properties?.data)?.properties?.data ?? schema;
}

/** The SDKs stand on the core alone, which keeps them small. An operation that needs more fails the build. */
export function coreRow({ row }: Method): object {
  const { id, method, path, scheme, body, returns, stream } = row;
  const needsMore = row.styles || row.media || body === 'omissible' || returns === 'blob' || (stream && !stream.flag);
  if (!scheme || needsMore) throw new Error(`${id} needs more than a bearer token, plain parameters and JSON.`);
  return { id, method, path, scheme, body, returns, stream: stream && { method: stream.method, end: stream.end } };
}

/** Their streams are replies, which throw for an error event. */
export function replyStreamType(runtime: string): MethodsOptions['streamType'] {
  return (instance, event) => {
    const failure = $.type.object().prop('error', (member) => member.type('string'));
    return importedType(instance, runtime, 'EventStream').generic($.type('Exclude').generics(event, failure));
  };
}

/** Each vendor's pagers are written by hand. This type makes a list without one a compile error. */
export function pagersPlugin(methods: Method[], prefix: string, runtime: string) {
  return plugin('pagers', 'client', (instance) => {
    const pagers = $.type.object();
    for (const { operation } of methods.filter(({ row }) => row.paging)) {
      const page = schemaType(instance, `${operation.name}Result`);
      pagers.prop(operation.id, (member) => member.type(importedType(instance, runtime, 'Pager').generic(page)));
    }
    const symbol = instance.symbol(`${prefix}Pagers`);
    instance.node($.type.alias(symbol).export().doc('How to walk each paged list.').type(pagers));
  });
}
