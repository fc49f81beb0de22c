import type { BundleKind } from '@turnwise/specs';
import { type Bundle, type OperationObject, type Parameter, resolve, type Schema, viewBundle } from './bundle-view.ts';

const JSON_TYPE = 'application/json';
const METHODS = ['get', 'post', 'put', 'patch', 'delete'];

/** What the printers need to know about an operation. Its schemas are `<Name>Params`, `<Name>Result` and so on. */
export interface Operation {
  id: string;
  name: string;
  summary: string;
  description: string;
  method: string;
  path: string;
  scheme: string;
  /** A body is optional where every one of its fields is. */
  body: 'required' | 'optional' | undefined;
  /** Absent for JSON. */
  returns: 'text' | 'nothing' | undefined;
  stream: { method: string; end: string | undefined } | undefined;
  /** The field of the result that holds the items, if the list is paged. */
  pageItems: string | undefined;
  schemas: { Params: Schema; Result?: Schema; Event?: Schema; Errors: Schema };
}

export interface Api {
  id: string;
  name: string;
  openapi: string;
  components: Record<string, Schema>;
  operations: Operation[];
}

export function readApi(id: string, kind: BundleKind): Api {
  const bundle = viewBundle(id, kind);
  const base = (bundle.servers?.[0]?.url ?? '').replace(/\/$/, '');
  const operations = Object.entries(bundle.paths).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      const source = item[method];
      if (!source) return [];
      const parameters = [...(item.parameters ?? []), ...(source.parameters ?? [])].map((p) => resolve(bundle, p));
      return { method: method.toUpperCase(), path: base + path, ...readOperation(bundle, source, parameters) };
    }),
  );
  return { id, name: capitalize(id), openapi: bundle.openapi, components: bundle.components.schemas, operations };
}

function readOperation(
  bundle: Bundle,
  source: OperationObject,
  parameters: Parameter[],
): Omit<Operation, 'method' | 'path'> {
  const id = source.operationId;
  const responses = Object.entries(source.responses).map(([status, response]) => ({
    status,
    content: resolve(bundle, response).content ?? {},
  }));
  const [success, ...others] = responses.filter(({ status }) => status.startsWith('2'));
  if (!success || others.length > 0) throw new Error(`${id} must have exactly one 2xx response to become a method.`);

  const json = success.content[JSON_TYPE]?.schema;
  const events = success.content['text/event-stream'];
  const result = json && withoutEnvelope(json);
  const errors = responses.flatMap(({ status, content }) => {
    const schema = content[JSON_TYPE]?.schema;
    return schema && status !== success.status ? [[status, schema] as const] : [];
  });

  const declared = source.requestBody && resolve(bundle, source.requestBody).content?.[JSON_TYPE]?.schema;
  const body = declared && events ? withoutStreamFlag(resolve(bundle, declared)) : declared;
  const fields = body && resolve(bundle, body);
  const bodyIsOptional = Boolean(fields?.properties) && !fields?.required?.length;
  const isPaged = parameters.some(({ name }) => name === 'offset' || name === 'page');

  return {
    id,
    name: capitalize(id),
    summary: source.summary,
    description: source.description ?? '',
    scheme: bearerScheme(bundle, source),
    body: body && (bodyIsOptional ? 'optional' : 'required'),
    returns: json ? undefined : Object.keys(success.content).length > 0 ? 'text' : 'nothing',
    stream: events && { method: id.replace(/^[a-z]+/, 'stream'), end: events['x-stream-end'] },
    pageItems: isPaged && result ? arrayField(resolve(bundle, result)) : undefined,
    schemas: {
      Params: objectOf([
        ...parameterGroup('path', parameters),
        ...parameterGroup('query', parameters),
        ...(body ? [{ name: 'body', schema: body, required: !bodyIsOptional }] : []),
      ]),
      Result: result,
      // The contract may describe a stream as one string, which says nothing about its events.
      Event: events?.schema.type === 'string' ? undefined : events?.schema,
      Errors: objectOf(errors.map(([name, schema]) => ({ name, schema, required: true }))),
    },
  };
}

type Field = Pick<Parameter, 'name' | 'schema' | 'required'>;

function objectOf(fields: Field[]): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

function parameterGroup(place: string, parameters: Parameter[]): Field[] {
  const fields = parameters
    .filter((parameter) => parameter.in === place)
    .map(({ name, required, description, schema }) => ({ name, required, schema: { description, ...schema } }));
  if (fields.length === 0) return [];
  return [{ name: place, schema: objectOf(fields), required: fields.some(({ required }) => required) }];
}

/** Where a result is a shared envelope narrowed by its `data`, the method resolves to the `data`. */
function withoutEnvelope(schema: Schema): Schema {
  return schema.allOf?.find((part) => part.properties?.data)?.properties?.data ?? schema;
}

function withoutStreamFlag(schema: Schema): Schema {
  const { stream: _, ...properties } = schema.properties ?? {};
  return { ...schema, properties };
}

function arrayField(schema: Schema): string | undefined {
  return Object.entries(schema.properties ?? {}).find(([, field]) => field.type === 'array')?.[0];
}

function bearerScheme(bundle: Bundle, source: OperationObject): string {
  const names = Object.keys((source.security ?? bundle.security)?.[0] ?? {});
  const scheme = names.find((name) => bundle.components.securitySchemes[name]?.scheme === 'bearer');
  if (!scheme) throw new Error(`${source.operationId} has no bearer scheme, which is all that the SDK can send.`);
  return scheme;
}

function capitalize(name: string): string {
  return name.replace(/^./, (letter) => letter.toUpperCase());
}
