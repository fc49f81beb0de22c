import type { Operation, Schema } from '../contract/contract.ts';
import { isObject, type JsonObject, valueAt, withValue } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { isIdLike } from '../values/harmless.ts';
import { hasWord } from './names.ts';
import { recordOf } from './records.ts';

/** A parameter, a field of the body, or a body that has no fields. */
export interface Input {
  /** Such as `query.limit`, `body.name` or `body`. */
  location: string;
  in: 'path' | 'query' | 'header' | 'cookie' | 'body';
  name: string;
  /** Where it is in a `Call`. */
  at: (string | number)[];
  schema: Schema;
  required: boolean;
  examples: unknown[];
}

/** Values by location. `undefined` leaves an input out. */
export type Values = Record<string, unknown>;

const known = new WeakMap<Operation, Input[]>();

export function inputsOf(operation: Operation): Input[] {
  const inputs = known.get(operation) ?? [...parametersOf(operation), ...bodyFieldsOf(operation)];
  known.set(operation, inputs);
  return inputs;
}

function parametersOf({ parameters }: Operation): Input[] {
  return parameters.map(({ in: part, name, schema, required, description, examples = [] }) => ({
    location: `${part}.${name}`,
    in: part,
    name,
    at: [part, name],
    schema: description && !schema.description ? { allOf: [schema], description } : schema,
    required: required === true,
    examples,
  }));
}

/**
 * Where a request's body has the fields of its thing. A list of objects is sent with one of them, and an envelope such
 * as `{ "data": {…} }` or `{ "article": {…} }` is told by the answer having the same.
 */
export function payloadOf(operation: Operation): { at: (string | number)[]; schema?: Schema } {
  const { body } = operation;
  const { items } = shapeOf(body);
  if (items) return { at: [0], schema: items };
  const fields = fieldsOf(body);
  const name = recordOf(operation)?.at[0] ?? (fields.length === 1 ? 'data' : undefined);
  const wrapper = fields.find((field) => field.name === name && fieldsOf(field.schema).length > 0);
  const isEnvelope = wrapper && fields.every((field) => field === wrapper || !(field.required || isIdLike(field.name)));
  return isEnvelope ? { at: [wrapper.name], schema: wrapper.schema } : { at: [], schema: body };
}

/** A body with none of its fields. */
export const emptyBodyOf = (operation: Operation): unknown =>
  operation.body && withValue(undefined, payloadOf(operation).at, {});

function bodyFieldsOf(operation: Operation): Input[] {
  const { body, bodyExamples = [] } = operation;
  if (!body) return [];
  const { at: inside, schema: payload } = payloadOf(operation);
  const fields = fieldsOf(payload).filter(({ schema }) => !shapeOf(schema).readOnly);
  if (fields.length === 0)
    return [
      {
        location: 'body',
        in: 'body',
        name: 'body',
        at: ['body'],
        schema: body,
        required: true,
        examples: bodyExamples,
      },
    ];
  return fields.map(({ name, schema, required }) => ({
    location: `body.${name}`,
    in: 'body',
    name,
    at: ['body', ...inside, name],
    schema,
    required,
    examples: bodyExamples.map((example) => valueAt(example, [...inside, name])).filter((value) => value !== undefined),
  }));
}

export function withValues(operation: Operation, call: Call, values: Values): Call {
  const given = inputsOf(operation).filter(({ location }) => Object.hasOwn(values, location));
  return given.reduce((all, { at, location }) => withValue(all, at, values[location]) as Call, call);
}

/** A body's fields as values. A body that has no named fields is one value. */
export function bodyValues(operation: Operation, fields: JsonObject): Values {
  if (inputsOf(operation).some(({ location }) => location === 'body')) return { body: fields };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [`body.${name}`, value]));
}

/** The fields that a request's body has. */
export function sentIn({ operation, call: { body } }: Pick<Exchange, 'operation' | 'call'>): JsonObject {
  const fields = Array.isArray(body) ? body[0] : (valueAt(body, payloadOf(operation).at) ?? body);
  return isObject(fields) ? fields : {};
}

/** Whether an input may make a request reach past the thing that it is about, as `is_default` or `force` do. */
export function isFarReaching({ name, schema, required }: Input): boolean {
  const words =
    /^(default|primary|admin|superuser|global|force|overwrite|replaces?|delete|remove|purge|all|cascade|sudo|notify|publish)$/;
  return !required && shapeOf(schema).type !== 'object' && hasWord(name, words);
}
