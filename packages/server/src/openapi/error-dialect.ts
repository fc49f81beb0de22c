import { STATUS_CODES } from 'node:http';
import {
  checkSchema,
  type Dialect,
  isJsonType,
  offeredBy,
  type Refusal,
  type Route,
  type Schema,
  specOf,
} from '@turnwise/domain';
import { type NamedSchemas, Shape } from './shape.ts';

const MAX_DEPTH = 5;
const MESSAGE_NAME = /^(errors?|message|msg|details?|description|error_?(message|description)|reason|title)$/i;
const STATUS_NAME = /^(code|status|status_?code)$/i;

export type ErrorBody = (refusal: Refusal, route: Route | undefined) => unknown;

/** Words a refusal by `errorBody`, or else in the shape that the document gives its status. */
export function errorDialect(errorBody: ErrorBody | undefined): Dialect {
  return {
    refuse(refusal, route) {
      const status = statusFor(refusal, route);
      const spec = route && specOf(route, status);
      const offered = spec ? offeredBy(spec) : [];
      const plain = { message: refusal.message, ...refusal.details };
      // The router has to refuse what the document never foresaw, such as a body that is too large.
      if (!spec) return { status, body: errorBody ? errorBody(refusal, route) : plain, sendAs: 'application/json' };

      if (spec.json) {
        if (errorBody) return { status, body: errorBody(refusal, route) };
        const body = fitting(spec.json, refusal, status) ?? plain;
        return { status, body, sendAs: offered.find(isJsonType) ?? 'application/json' };
      }
      const text = offered.find((type) => /^text\/(plain|\*)/.test(type) || type === '*/*');
      return { status, body: text && refusal.message, sendAs: 'text/plain' };
    },
  };
}

/** Some frameworks answer an invalid request with 422, and their documents list no 400. */
const statusFor = ({ status, issues }: Refusal, route: Route | undefined): number =>
  issues.length > 0 && !route?.responses[400] && route?.responses[422] ? 422 : status;

/** A value of the schema that carries the refusal's message, if one can be made. */
function fitting(schema: Schema, refusal: Refusal, status: number): unknown {
  const named = (schema.components as { schemas?: NamedSchemas } | undefined)?.schemas ?? {};

  function objectFor(shape: Shape, depth: number): object {
    const required = shape.all('required').flat() as string[];
    const telling = shape.propertyNames.filter((name) => MESSAGE_NAME.test(name) || STATUS_NAME.test(name));
    const entries = [...new Set([...required, ...telling])].map((name) => [
      name,
      valueFor(name, shape.property(name), depth + 1),
    ]);
    return entries.length === 0 && depth === 0 ? { message: refusal.message } : Object.fromEntries(entries);
  }

  function valueFor(name: string, shape: Shape, depth: number): unknown {
    const { types } = shape;
    const literals = [...shape.all('const'), ...shape.all('enum').flat()];
    if (literals.length > 0) return literals.includes(status) ? status : literals[0];
    if (depth > MAX_DEPTH) return undefined;
    if (types.has('object') || (types.size === 0 && depth === 0)) return objectFor(shape, depth);
    if (types.has('string') || types.size === 0) return textFor(name, shape);
    if (types.has('array')) return MESSAGE_NAME.test(name) ? [valueFor(name, shape.items, depth + 1)] : [];
    if (types.has('integer') || types.has('number')) return status;
    return types.has('boolean') ? false : null;
  }

  function textFor(name: string, shape: Shape): string {
    const [format] = shape.all('format');
    if (format === 'date-time') return new Date().toISOString();
    if (format === 'uuid') return crypto.randomUUID();
    if (format === 'uri' || format === 'uri-reference') return 'about:blank';
    return MESSAGE_NAME.test(name) ? refusal.message : (STATUS_CODES[status] ?? 'Error');
  }

  // Where the schema is a choice, the merged branches may fit none of them, so each is tried alone too.
  const whole = new Shape([schema], named);
  const candidates = whole.parts.map((part) => valueFor('message', new Shape([part], named), 0));
  return candidates
    .map((body) => (Object.keys(refusal.details).length > 0 ? { ...(body as object), ...refusal.details } : body))
    .find((body) => checkSchema(schema, body).length === 0);
}
