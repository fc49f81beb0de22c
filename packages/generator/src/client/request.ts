import { mapValues, type Parameter, type Schema, type SecurityScheme } from '@turnwise/openapi';
import type { NamedApi, NamedOperation } from '../model/name-api.ts';
import { BLOB, type Payload, payloadsOf, TEXT, withFiles } from '../model/payloads.ts';
import { type Field, flatten, hasType, objectOf, type Schemas } from '../model/schemas.ts';
import type { Selector } from './paging.ts';

const GROUPS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;
const PREFERRED_BODIES = ['json', 'form', 'multipart', 'text', 'binary', 'lines', 'events'];

/** What a method takes: the schema of its argument, and the part of its table row that says how to send it. */
export function planRequest(operation: NamedOperation, api: NamedApi, canStream: boolean) {
  const parameters = operation.parameters.filter((parameter) => !isCredential(parameter, operation, api));
  const body = planBody(operation, api.schemas, canStream);
  const styles = {
    ...mapValues(GROUPS, (_, place) => stylesOf(parameters.filter((parameter) => parameter.in === place))),
    body: body?.encoding,
  };
  const headers = parameters.filter((parameter) => parameter.in === 'header');
  const requiredHeaders = headers.filter(({ required }) => required).map(({ name }) => name);

  const groups = Object.entries(GROUPS).flatMap(([place, name]): Field[] => {
    // A header may also be set for the whole client, so only the run-time can tell that one is missing.
    const fields = parameters
      .filter((parameter) => parameter.in === place)
      .map((parameter) => (place === 'header' ? { ...parameter, required: false } : parameter));
    const schema = { ...objectOf(fields), ...(place === 'header' && { additionalProperties: true }) };
    return fields.length > 0 ? [{ name, schema, required: fields.some(({ required }) => required) }] : [];
  });
  const selectors: Selector[] = [
    ...parameters.flatMap(({ in: place, name, schema }) => (place === 'query' ? { in: place, name, schema } : [])),
    ...Object.entries(body?.fields ?? {}).map(([name, schema]) => ({ in: 'body' as const, name, schema })),
  ];
  return {
    schema: objectOf(
      body ? [...groups, { name: 'body', schema: body.schema, required: body.need === 'required' }] : groups,
    ),
    selectors,
    hasStreamFlag: body?.hasStreamFlag ?? false,
    row: {
      styles: Object.values(styles).some(Boolean) ? styles : undefined,
      requiredHeaders: requiredHeaders.length > 0 ? requiredHeaders : undefined,
      body: body?.need,
      media: body?.type === 'application/json' ? undefined : body?.type,
    },
  };
}

/** Some documents list an API key both as a security scheme and as a parameter. */
function isCredential({ in: place, name }: Parameter, { security = [] }: NamedOperation, api: NamedApi): boolean {
  const schemes = security.flatMap(Object.keys).map((key): SecurityScheme | undefined => api.securitySchemes[key]);
  return schemes.some((scheme) => scheme?.in === place && scheme.name?.toLowerCase() === name.toLowerCase());
}

function stylesOf(parameters: Parameter[]): object | undefined {
  const unusual = parameters.filter(({ style, explode, json }) => (style ?? explode ?? json) !== undefined);
  const entries = unusual.map(({ name, style, explode, json }) => [name, { style, explode, json }]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function planBody({ method, body }: NamedOperation, schemas: Schemas, canStream: boolean) {
  // `fetch` sends no body with these two.
  if (!body || method === 'GET' || method === 'HEAD') return undefined;
  const payloads = payloadsOf(body.content, schemas);
  const upload = (payload: Payload) => payload.kind === 'multipart' && withFiles(payload.schema ?? {}, schemas, BLOB);
  const rank = (payload: Payload) =>
    upload(payload) ? -2 : payload.type === 'application/json' ? -1 : PREFERRED_BODIES.indexOf(payload.kind);
  const payload = payloads.toSorted((a, b) => rank(a) - rank(b))[0] as Payload;
  const { kind, encoding } = payload;
  const isData = kind === 'json' || kind === 'form' || kind === 'multipart';

  const raw: Schema = kind === 'text' ? TEXT : { anyOf: [BLOB, TEXT] };
  const declared = isData ? upload(payload) || payload.schema || (kind === 'json' ? {} : { type: 'object' }) : raw;
  const shape = flatten(declared, schemas);
  const { stream, ...others } = shape.properties ?? {};
  const hasStreamFlag = canStream && stream !== undefined && hasType(flatten(stream, schemas), 'boolean');
  const required = shape.required?.filter((name) => !hasStreamFlag || name !== 'stream') ?? [];
  const needsNoField = shape.properties && required.length === 0 && !shape.oneOf && !shape.anyOf;
  return {
    schema: hasStreamFlag ? { ...shape, properties: others, required } : declared,
    fields: kind === 'json' ? shape.properties : undefined,
    hasStreamFlag,
    need: !body.required ? 'omissible' : needsNoField ? 'optional' : 'required',
    // Of several types of file, the caller's Blob tells which it is.
    type: kind === 'binary' && payloads.length > 1 ? '*/*' : payload.type,
    encoding: kind === 'json' ? undefined : encoding,
  };
}
