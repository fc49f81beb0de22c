import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Schema } from './contract.ts';

/** The keywords that judge a value by themselves, with no schema inside them. */
const ASSERTIONS = [
  ...['type', 'const', 'enum', 'format', 'pattern', 'minLength', 'maxLength'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  ...['minItems', 'maxItems', 'uniqueItems', 'minProperties', 'maxProperties', 'dependentRequired'],
];

/** Many patterns are written for engines that allow escapes which JavaScript's Unicode mode refuses. */
export function toRegExp(pattern: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      // The other mode may read it.
    }
  }
  return undefined;
}

const ajv = new Ajv2020({
  strict: false,
  allErrors: true,
  verbose: true,
  validateSchema: false,
  meta: false,
  logger: false,
  multipleOfPrecision: 6,
  code: { regExp: Object.assign((pattern: string) => toRegExp(pattern) ?? /(?:)/, { code: 'toRegExp' }) },
});
formats.default(ajv);
// `url` is no standard format, and ajv-formats refuses local hosts under it. `int64` says no more than the type does.
for (const name of ['url', 'int64']) ajv.addFormat(name, true);

// ajv-formats also takes an offset with no colon or no minutes, which RFC 3339 does not and many parsers refuse.
for (const name of ['date-time', 'time'] as const) {
  const { validate } = formats.default.get(name) as { validate(text: string): boolean };
  ajv.addFormat(name, (text) => validate(text) && /(z|[+-]\d\d:\d\d)$/i.test(text));
}

const bySchema = new WeakMap<Schema, ValidateFunction[]>();
/** A large document has thousands of schemas, but few distinct sets of assertions. */
const byText = new Map<string, ValidateFunction[]>();

/** The schema's own assertions that a value breaks. */
export function brokenAssertions(schema: Schema, value: unknown): { keyword: string; message: string }[] {
  let validators = bySchema.get(schema);
  if (!validators) {
    validators = compile(ASSERTIONS.filter((name) => schema[name] !== undefined).map((name) => [name, schema[name]]));
    bySchema.set(schema, validators);
  }
  if (validators.every((validate) => validate(value))) return [];
  return validators
    .flatMap((validate) => (validate(value) ? [] : (validate.errors ?? [])))
    .map((error) => ({ keyword: error.keyword, message: describe(error) }));
}

/** A keyword that Ajv cannot read is left out, and the others still hold. */
function compile(keywords: [string, unknown][]): ValidateFunction[] {
  if (keywords.length === 0) return [];
  try {
    const text = JSON.stringify(keywords);
    const validators = byText.get(text) ?? [ajv.compile(Object.fromEntries(keywords))];
    byText.set(text, validators);
    return validators;
  } catch {
    return keywords.length === 1 ? [] : keywords.flatMap((keyword) => compile([keyword]));
  }
}

function describe({ keyword, schema, message }: ErrorObject): string {
  if (keyword === 'type') return `must be ${[schema].flat().join(' or ')}`;
  if (keyword !== 'enum' && keyword !== 'const') return message ?? `breaks "${keyword}"`;
  const values = keyword === 'enum' ? (schema as unknown[]) : [schema];
  return `must be ${values.map((value) => JSON.stringify(value)).join(' or ')}`;
}
