import type * as model from '@turnwise/openapi';
import { mapValues, mediaKind, wasSwagger } from '@turnwise/openapi';
import type { Contract, Operation, Response, Schema } from './contract.ts';
import { isObject, type JsonObject, toPointer, valueAt } from './json.ts';
import { operationIds } from './operation-ids.ts';
import { SchemaLinker } from './schema-linker.ts';

const UNCHECKED_METHODS = ['OPTIONS', 'TRACE'];
const BODY_KINDS = ['json', 'form', 'multipart', 'text', 'lines', 'binary', 'events'];

interface Reading {
  api: model.Api;
  linker: SchemaLinker;
  /** Where the part at a pointer is really written, if it is a `$ref`. */
  home(pointer: string[]): string;
  linked(link: JsonObject): string | undefined;
}

/** The contract of an API's model. `documents` are those that it was read from. */
export function toContract(api: model.Api, documents: JsonObject[]): Contract {
  const unchecked = api.operations.filter(({ method }) => UNCHECKED_METHODS.includes(method));
  const ids = operationIds(api.operations.filter(({ method }) => !UNCHECKED_METHODS.includes(method)));
  const targets = new Map<unknown, string>();
  for (const [operation, id] of [...ids].reverse()) {
    targets.set(operation.id ?? id, id).set(`#${toPointer(placeOf(operation))}`, id);
  }
  const linker = new SchemaLinker(api.schemas);
  const reading: Reading = {
    api,
    linker,
    home(path) {
      const reference = documents.map((root) => valueAt(root, [...path, '$ref'])).find(Boolean);
      return typeof reference === 'string' ? reference : `#${toPointer(path)}`;
    },
    linked: ({ operationId, operationRef }) => targets.get(operationId ?? fragmentOf(String(operationRef))),
  };
  return {
    title: api.title,
    documents,
    version: String(valueAt(documents[0], ['info', 'version']) ?? ''),
    swagger: documents.some(wasSwagger),
    operations: new Map([...ids].map(([operation, id]) => [id, toOperation(operation, id, reading)])),
    schemas: linker.schemas,
    pointers: linker.pointers,
    securitySchemes: Object.values(api.securitySchemes),
    skipped: [
      ...api.skipped.map(({ method, path, reason }) => ({ method, path, reason })),
      ...unchecked.map(({ method, path }) => ({ method, path, reason: `${method} requests are not checked.` })),
    ],
  };
}

function placeOf({ path, method }: model.Operation): string[] {
  return ['paths', path, method.toLowerCase()];
}

function fragmentOf(reference: string): string {
  return reference.replace(/^[^#]*/, '').replace(/%(7B|7D|20|25)/gi, decodeURIComponent);
}

function toOperation(source: model.Operation, id: string, reading: Reading): Operation {
  const { method, basePath, path, summary, security } = source;
  const place = placeOf(source);
  const pointer = `#${toPointer(place)}`;
  const { securitySchemes } = reading.api;
  return {
    id,
    method,
    path: basePath + path,
    template: path,
    pointer,
    summary,
    secured: security && security.length > 0 && security.every((names) => Object.keys(names).length > 0),
    security: security?.map((names) =>
      Object.keys(names).flatMap((name) => (Object.hasOwn(securitySchemes, name) ? (securitySchemes[name] ?? []) : [])),
    ),
    parameters: source.parameters.map((parameter) => ({
      ...parameter,
      schema: reading.linker.link(parameter.schema, `${pointer}/parameters`),
    })),
    ...toBody(source, reading.home([...place, 'requestBody']), reading),
    responses: mapValues(source.responses, (response, status) =>
      toResponse(response, reading.home([...place, 'responses', status]), reading),
    ),
  };
}

function toBody({ body }: model.Operation, pointer: string, { linker }: Reading): Partial<Operation> {
  const offers = Object.entries(body?.content ?? {}).map(([written, media]) => {
    const type = concreteType(written, media);
    const rank = 2 * BODY_KINDS.indexOf(mediaKind(type)) + (written === 'application/json' ? 0 : 1);
    return { written, type, media, rank };
  });
  const [best] = offers.sort((a, b) => a.rank - b.rank);
  if (!best) return {};
  const { written, type, media } = best;
  return {
    body: linker.link(media.schema ?? impliedSchema(type), pointer + toPointer(['content', written, 'schema'])),
    bodyType: type,
    bodyRequired: body?.required,
    bodyExamples: media.examples,
    bodyEncoding: media.encoding,
  };
}

/** A request needs one media type where the document gives a range. */
function concreteType(type: string, { schema }: model.Media): string {
  if (!type.includes('*')) return type;
  if (type.startsWith('text/')) return 'text/plain';
  if (type.startsWith('multipart/')) return 'multipart/form-data';
  if (type.startsWith('image/')) return 'image/png';
  const isJson = /^(\*|application)\//.test(type) && schema?.format !== 'binary';
  return isJson ? 'application/json' : 'application/octet-stream';
}

function impliedSchema(type: string): Schema {
  const kind = mediaKind(type);
  if (kind === 'json') return {};
  if (kind === 'form' || kind === 'multipart') return { type: 'object' };
  return kind === 'binary' ? { type: 'string', format: 'binary' } : { type: 'string' };
}

function toResponse({ content, headers, links }: model.Response, pointer: string, reading: Reading): Response {
  const link = (schema: model.Schema, ...path: string[]): Schema =>
    reading.linker.link(schema, pointer + toPointer([...path, 'schema']));
  const media = mapValues(content, ({ schema }, type) => ({ schema: schema && link(schema, 'content', type) }));
  return {
    content: Object.keys(media).length > 0 ? media : undefined,
    headers: Object.fromEntries(
      headers.map(({ name, required, schema }) => [name, { required, schema: link(schema, 'headers', name) }]),
    ),
    links: Object.values(links).flatMap((one) => {
      const operation = reading.linked(one);
      return operation ? [{ operation, parameters: isObject(one.parameters) ? one.parameters : {} }] : [];
    }),
  };
}
