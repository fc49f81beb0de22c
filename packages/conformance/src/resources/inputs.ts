import type { Operation, Schema } from '../contract/contract.ts';
import { isObject, type JsonObject, valueAt, withValue } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Call } from '../engine/exchange.ts';
import { hasWord } from './names.ts';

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

/** A body that is a list of objects is sent with one of them. */
function bodyFieldsOf({ body, bodyExamples = [] }: Operation): Input[] {
  if (!body) return [];
  const { items } = shapeOf(body);
  const inside = items ? [0] : [];
  const fields = fieldsOf(items ?? body).filter(({ schema }) => !shapeOf(schema).readOnly);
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
export function sentIn({ body }: Call): JsonObject {
  const fields = Array.isArray(body) ? body[0] : body;
  return isObject(fields) ? fields : {};
}

/** Whether an input may make a request reach past the thing that it is about, as `is_default` or `force` do. */
export function isFarReaching({ name, schema, required }: Input): boolean {
  const words =
    /^(default|primary|admin|superuser|global|force|overwrite|replaces?|delete|remove|purge|all|cascade|sudo|notify|publish)$/;
  return !required && shapeOf(schema).type !== 'object' && hasWord(name, words);
}
