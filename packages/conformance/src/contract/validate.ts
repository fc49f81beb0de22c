import { Ajv2020, type ErrorObject } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Schema } from './contract.ts';
import { fromPointer } from './json.ts';

export interface SchemaError {
  /** Where in the value. For a missing property, where it should be. */
  path: string[];
  keyword: string;
  message: string;
  /** The schema that the value breaks. */
  schema: object;
  received: unknown;
}

// Not strict, since OpenAPI schemas carry keywords such as `example` and `discriminator`.
const ajv = new Ajv2020({ strict: false, allErrors: true, verbose: true, validateSchema: false, logger: false });
formats.default(ajv);

// ajv-formats also takes an offset with no colon or no minutes, which RFC 3339 does not and many parsers refuse.
for (const name of ['date-time', 'time'] as const) {
  const { validate } = formats.default.get(name) as { validate(text: string): boolean };
  ajv.addFormat(name, (text) => validate(text) && /(z|[+-]\d\d:\d\d)$/i.test(text));
}

export function isValid(schema: Schema, value: unknown): boolean {
  return ajv.validate(schema, value);
}

/** How a value breaks a schema: one error for each place. */
export function schemaErrors(schema: Schema, value: unknown): SchemaError[] {
  if (isValid(schema, value)) return [];
  const places = new Map<string, SchemaError>();
  for (const error of nearestBranches(ajv.errors ?? [])) {
    const missing = error.keyword === 'required';
    const path = [...fromPointer(error.instancePath), ...(missing ? [String(error.params.missingProperty)] : [])];
    const key = JSON.stringify(path);
    if (places.has(key)) continue;
    places.set(key, {
      path,
      keyword: error.keyword,
      message: missing ? 'must be present' : describe(error),
      schema: error.parentSchema ?? schema,
      received: missing ? undefined : error.data,
    });
  }
  return [...places.values()];
}

function describe(error: ErrorObject): string {
  if (error.keyword === 'enum' || error.keyword === 'const') {
    return `must be ${[error.schema]
      .flat()
      .map((value) => JSON.stringify(value))
      .join(' or ')}`;
  }
  return error.message ?? `breaks "${error.keyword}"`;
}

/** Of a union's errors, keeps those of the branch that the value was meant to be. */
function nearestBranches(errors: ErrorObject[]): ErrorObject[] {
  let kept = errors;
  for (const union of errors.filter(({ keyword }) => keyword === 'oneOf' || keyword === 'anyOf')) {
    const within = (error: ErrorObject, branch: string): boolean =>
      error.instancePath.startsWith(union.instancePath) && error.schemaPath.startsWith(`${union.schemaPath}/${branch}`);
    const isTag = ({ keyword, schema }: ErrorObject): boolean =>
      keyword === 'const' || (keyword === 'enum' && (schema as unknown[]).length === 1);
    const distance = (branch: ErrorObject[]): number => branch.length + 100 * branch.filter(isTag).length;
    const [nearest = []] = (union.schema as unknown[])
      .map((_, index) => kept.filter((error) => within(error, `${index}/`)))
      .sort((a, b) => distance(a) - distance(b));
    if (nearest.length > 0) {
      kept = kept.filter((error) => error !== union && (!within(error, '') || nearest.includes(error)));
    }
  }
  return kept;
}
