import type { Operation, Schema } from '../contract/contract.ts';
import { isObject, type JsonObject, valueAt } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { bare } from './names.ts';
import type { Routes } from './routes.ts';

/** A part of an answer. */
export interface Part {
  at: string[];
  schema: Schema;
}

const wrappers = /^(data|result|item|record|payload|response)$/;
const aboutTheAnswer = /^(code|message|msg|status|ok|success|meta|links|errors?|warnings|requestid|included)$/;
const listNames = /^(data|items|results|rows|records|entries|values?|content|list|hits|objects)$/;

/** The schema of an operation's successful JSON answer. */
export function answerOf({ responses }: Operation): Schema | undefined {
  const contents = Object.entries(responses).flatMap(([status, { content = {} }]) =>
    status.startsWith('2') ? Object.entries(content) : [],
  );
  return contents.find(([type, { schema }]) => schema && /json|\*/.test(type))?.[1].schema;
}

/** The schema of the thing at a route. */
export function recordAt(routes: Routes, route: string): Schema | undefined {
  return routes.at(route, 'GET', 'PATCH', 'PUT').flatMap((operation) => recordOf(operation) ?? [])[0]?.schema;
}

/** The one field that an envelope carries its content in. */
function wrapperAmong(names: string[], isWhole: (name: string) => boolean): string | undefined {
  const others = names.filter((name) => !aboutTheAnswer.test(bare(name)));
  if (others.length === 1) return others.find(isWhole);
  return names.some((name) => /id$/i.test(name))
    ? undefined
    : others.find((name) => wrappers.test(name) && isWhole(name));
}

/** Where an operation's answer has one thing. */
export function recordOf(operation: Operation): Part | undefined {
  const schema = answerOf(operation);
  if (!schema) return undefined;
  const { type, properties = {}, items } = shapeOf(schema);
  if (type === 'array')
    return operation.method !== 'GET' && items && shapeOf(operation.body).items
      ? { at: ['0'], schema: items }
      : undefined;
  const name = wrapperAmong(Object.keys(properties), (one) => shapeOf(properties[one]).properties !== undefined);
  if (name) return { at: [name], schema: properties[name] as Schema };
  return type === 'object' || type === undefined ? { at: [], schema } : undefined;
}

/** The thing in an answer. Where the document gives no schema, an envelope is told by its look. */
export function recordIn({ operation, call, body }: Exchange): JsonObject | undefined {
  // A list of one thing is answered with a list of one, whatever the document says.
  const rows = Array.isArray(call.body) && operation.method !== 'GET' ? contentIn(body) : undefined;
  if (Array.isArray(rows)) return rows.length === 1 && isObject(rows[0]) ? rows[0] : undefined;
  const part = recordOf(operation);
  const described = part && shapeOf(part.schema).properties;
  const wrapper =
    !described &&
    isObject(body) &&
    wrapperAmong(Object.keys(body), (name) => wrappers.test(name) && isObject(body[name]));
  const record = valueAt(body, wrapper ? [wrapper] : (part?.at ?? []));
  return isObject(record) ? record : undefined;
}

/** An answer without its envelope, if it looks like one. */
export function contentIn(body: unknown): unknown {
  const wrapper = isObject(body) && wrapperAmong(Object.keys(body), (name) => wrappers.test(name));
  return wrapper ? valueAt(body, [wrapper]) : body;
}

/** Where an operation's answer has the rows of a list. `schema` is that of one row. */
export function rowsOf(operation: Operation): Part | undefined {
  const search = (schema: Schema | undefined, at: string[]): Part | undefined => {
    const { type, items = {} } = shapeOf(schema);
    if (type === 'array') return { at, schema: items };
    const fields = fieldsOf(schema);
    // What has an id is a thing, and its arrays are its own.
    if (at.length > 1 || fields.some(({ name }) => name === 'id')) return undefined;
    const arrays = fields.filter((field) => shapeOf(field.schema).type === 'array' && !aboutTheAnswer.test(field.name));
    const next =
      arrays.find(({ name }) => listNames.test(name)) ??
      (arrays.length === 1 ? arrays[0] : fields.find(({ name }) => wrappers.test(name)));
    return next && search(next.schema, [...at, next.name]);
  };
  return search(answerOf(operation), []);
}

/** The schema itself, without what only wraps it. Two operations that show one kind of thing tend to share it. */
export function coreOf(schema: Schema | undefined): Schema | undefined {
  if (!schema || schema.properties) return schema;
  const parts = [schema.allOf, schema.anyOf, schema.oneOf]
    .flatMap((list) => list ?? [])
    .filter(({ type }) => type !== 'null');
  return parts.length === 1 ? coreOf(parts[0]) : shapeOf(schema).properties && schema;
}

/** The first of some dotted paths at which a record has a text or a number. */
export function pick(record: unknown, fields: string[]): string | number | undefined {
  const values = fields.map(
    (field) => valueAt(record, [field]) ?? valueAt(record, field === '' ? [] : field.split('.')),
  );
  return values.find(
    (value): value is string | number => (typeof value === 'string' && value !== '') || Number.isSafeInteger(value),
  );
}

/** Whether an answer with the status of a success says in its envelope that it is none. */
export function isRefusalInEnvelope(body: unknown): boolean {
  if (!isObject(body) || Object.keys(body).some((name) => !aboutTheAnswer.test(bare(name)) && !wrappers.test(name)))
    return false;
  const { ok, success, code } = body;
  const isErrorCode = typeof code === 'number' && code !== 0 && code !== 1 && (code < 200 || code > 299);
  return ok === false || success === false || isErrorCode;
}
