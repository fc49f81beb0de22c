import type { Schema } from '@turnwise/openapi';
import type { NamedOperation } from '../model/name-api.ts';
import { BLOB, FILE, type Payload, payloadsOf, TEXT, UNDEFINED, withFiles } from '../model/payloads.ts';
import { type Field, objectOf, type Schemas, unionOf } from '../model/schemas.ts';
import { responsesOf } from './routes.ts';

const GROUPS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;
const NOTHING: Schema = { type: 'object', additionalProperties: false };

/** One answer that a handler may give. */
export interface Reply {
  status: string;
  carries: 'json' | 'events' | 'bytes' | 'text' | 'nothing';
}

export type Handler = ReturnType<typeof planHandler>;

/** What the handler of an operation takes, and what it may answer. */
export function planHandler(operation: NamedOperation, schemas: Schemas) {
  const replies: Reply[] = [];
  const bodies: Field[] = [];
  const events: Schema[] = [];
  for (const [status, { content }] of Object.entries(responsesOf(operation))) {
    const payloads = operation.method === 'HEAD' ? [] : payloadsOf(content, schemas);
    const kinds = new Set(payloads.map(carriedBy));
    for (const carries of kinds.size > 0 ? kinds : (['nothing'] as const)) replies.push({ status, carries });
    const json = payloads.find(({ kind }) => kind === 'json');
    if (json) bodies.push({ name: status, schema: json.schema ?? {}, required: true });
    events.push(...payloads.filter(({ kind }) => kind === 'events').map(({ schema = TEXT }) => schema));
  }
  return {
    operation,
    replies,
    /** They are named `<Name>Input` and so on. `Replies` holds the JSON bodies by status. */
    schemas: {
      Input: objectOf([...groupsOf(operation), ...bodyOf(operation, schemas)]),
      Replies: bodies.length > 0 ? objectOf(bodies) : undefined,
      Streamed: unionOf(events),
    },
  };
}

function carriedBy({ kind }: Payload): Reply['carries'] {
  return kind === 'json' || kind === 'events' || kind === 'text' ? kind : 'bytes';
}

function groupsOf({ parameters }: NamedOperation): Field[] {
  return Object.entries(GROUPS).flatMap(([place, name]) => {
    const fields = parameters.filter((parameter) => parameter.in === place);
    if (fields.length === 0 && place === 'cookie') return [];
    return { name, schema: fields.length > 0 ? objectOf(fields) : NOTHING, required: true };
  });
}

function bodyOf({ body }: NamedOperation, schemas: Schemas): Field[] {
  if (!body) return [{ name: 'body', schema: UNDEFINED, required: true }];
  const forms = payloadsOf(body.content, schemas).map(({ kind, type, schema }) => {
    if (kind === 'json') return schema ?? {};
    if (kind === 'form' || kind === 'multipart')
      return schema ? (withFiles(schema, schemas, FILE) ?? schema) : { type: 'object' };
    return kind === 'text' || type.startsWith('text/') ? TEXT : BLOB;
  });
  return [{ name: 'body', schema: unionOf(forms) ?? {}, required: body.required }];
}

/** The schemas of some handlers by their names. */
export function schemasOfHandlers(handlers: Handler[]): Schemas {
  const named = handlers.flatMap(({ operation, schemas: parts }) =>
    Object.entries(parts).flatMap(([part, schema]) => (schema ? [[operation.name + part, schema]] : [])),
  );
  return Object.fromEntries(named);
}
