import type { Operation, Schema } from '../../contract/contract.ts';
import { plainSchema } from '../../contract/plain-schema.ts';
import type { Api, FieldHint } from '../../engine/api.ts';

/** A place in a request: a parameter, the body, or something inside the body. */
export interface Field {
  /** Such as `query.limit`, `body.messages[].role`, or `body.tags{}` for the values of a map. */
  location: string;
  schema: Schema;
  required: boolean;
  hint: FieldHint;
  children: Field[];
}

/** The operation's parameters and its body, each with the fields inside it. */
export function requestFields(api: Pick<Api, 'fields'>, operation: Operation): Field[] {
  function field(location: string, schema: Schema, required: boolean): Field {
    const { properties = {}, items, additionalProperties: values } = schema;
    const children = [
      ...Object.entries(properties)
        .filter(([, child]) => !child.readOnly)
        .map(([name, child]) => field(`${location}.${name}`, child, schema.required?.includes(name) ?? false)),
      ...(items ? [field(`${location}[]`, items, false)] : []),
      ...(typeof values === 'object' ? [field(`${location}{}`, values, false)] : []),
    ];
    const hint = api.fields[`${operation.id} ${location}`] ?? api.fields[location] ?? {};
    return { location, schema, required, hint, children };
  }
  return [
    ...operation.parameters.map(({ in: part, name, schema, required }) =>
      field(`${part}.${name}`, plainSchema(schema), !!required),
    ),
    ...(operation.body ? [field('body', plainSchema(operation.body), true)] : []),
  ];
}

export function flatten(fields: Field[]): Field[] {
  return fields.flatMap((field) => [field, ...flatten(field.children)]);
}

/** Where a location is in a `Call`. It means an array's first item, and one more key of a map. */
export function pathOf(location: string): (string | number)[] {
  const parts = location.replace(/^header\./, 'headers.').match(/\[\]|\{\}|[^.[{]+/g) ?? [];
  return parts.map((part) => (part === '[]' ? 0 : part === '{}' ? 'other' : part));
}

/** The field's own name, by which an id or an address is known as one. */
export const nameOf = ({ location }: Field): string => location.match(/[^.[\]{}]+/g)?.at(-1) ?? '';

export const isInBody = ({ location }: Field): boolean => location.startsWith('body');

export function isWithin(location: string, outer: string): boolean {
  return location === outer || ['.', '[', '{'].some((mark) => location.startsWith(outer + mark));
}

/** The schema's type, null aside. `undefined` if it allows several or any. */
export function typeOf({ type }: Schema): string | undefined {
  const types = [type ?? []].flat().filter((name) => name !== 'null');
  return types.length === 1 ? types[0] : undefined;
}

export function allowsNull({ type, nullable }: Schema): boolean {
  return nullable === true || [type].flat().includes('null');
}
