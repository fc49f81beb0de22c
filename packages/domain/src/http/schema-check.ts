import type { ErrorObject, ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import ajvFormats from 'ajv-formats';
import type { Input } from './handler.ts';
import type { Issue } from './refusal.ts';
import type { Route, Schema } from './route.ts';

const addFormats = ajvFormats.default;

/** The string formats that every validator defines alike, so that the server and the mock agree. */
export const formats = {
  'date-time': (addFormats.get('date-time') as { validate(text: string): boolean }).validate,
  uuid: (text: string) => /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text),
  // Looser than RFC 3986, since tool URLs hold `{name}` placeholders.
  uri: (text: string) => /^[a-z][a-z0-9+.-]*:[^\s\p{Cc}]*$/iu.test(text),
};

/** Whether the validators know a `format`. */
export function isKnownFormat(name: string): boolean {
  try {
    return addFormats.get(name as Parameters<typeof addFormats.get>[0]) !== undefined;
  } catch {
    return false;
  }
}

function createAjv(allErrors: boolean): Ajv2020 {
  const ajv = new Ajv2020({ strict: false, allErrors, meta: false, validateSchema: false });
  addFormats(ajv, { keywords: false });
  for (const [name, validate] of Object.entries(formats)) ajv.addFormat(name, validate);
  return ajv;
}

/** Each schema is compiled at its first use, which keeps start-up short. */
function checker(allErrors: boolean) {
  let ajv: Ajv2020 | undefined;
  const compiled = new WeakMap<Schema, ValidateFunction>();
  return (schema: Schema, value: unknown, where: Issue['in'] = 'body', at: string[] = []): Issue[] => {
    let validate = compiled.get(schema);
    if (!validate) {
      ajv ??= createAjv(allErrors);
      validate = ajv.compile(schema);
      compiled.set(schema, validate);
    }
    return validate(value) ? [] : (validate.errors ?? []).map((error) => toIssue(error, where, at));
  };
}

/** How a value breaks a schema. */
export const checkSchema = checker(true);

/** Like `checkSchema`, but it stops at the first fault. */
export const checkUntilFault = checker(false);

/** Judges a parsed request by its route's schemas. */
export function checkRequest(route: Route, input: Input): Issue[] {
  const issues = route.parameters.flatMap(({ name, in: where, required, schema }): Issue[] => {
    const value = input[where === 'header' ? 'headers' : where][name];
    if (value === undefined) return required ? [{ in: where, field: [name], problem: 'is required' }] : [];
    return checkSchema(schema, value, where, [name]);
  });
  return route.body && input.body !== undefined ? issues.concat(checkSchema(route.body.schema, input.body)) : issues;
}

/** The keys that a JSON Pointer names. */
export const pointerKeys = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

function toIssue({ instancePath, keyword, params, message }: ErrorObject, where: Issue['in'], at: string[]): Issue {
  const field = [...at, ...pointerKeys(instancePath)];
  if (keyword === 'required') return { in: where, field: [...field, params.missingProperty], problem: 'is required' };
  const allowed = keyword === 'enum' ? `: ${params.allowedValues.join(', ')}` : '';
  return { in: where, field, problem: `${message}${allowed}` };
}
