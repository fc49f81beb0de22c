import fc from 'fast-check';

const AWKWARD = [
  ...['', ' ', '\0', '\ud800', '\r\n', '🙂', 'שלום', '__proto__', 'constructor', 'toString', '..', '%', '%zz', '{a}'],
  ...['=1+1', "'; --", '-1', '0', '9'.repeat(30), 'x'.repeat(3000), '/call opening_hours', '/call a {', 'Host'],
];
const NUMBERS = [0, 1, 2, 3, -1, 100, 2 ** 31, 2 ** 53 - 1, -(2 ** 53), 1e308];

const text = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary' }), fc.stringMatching(/^[a-z]{1,8}$/));
const mapOf = (value: fc.Arbitrary<unknown>) =>
  fc.array(fc.tuple(text, value), { maxLength: 3 }).map(Object.fromEntries);
const leaf = fc.oneof(text, fc.constantFrom<unknown>(null, true, 1.5, [], {}, ...NUMBERS));

/** Any JSON value. */
export const anyJson = fc.oneof(leaf, fc.array(leaf), mapOf(leaf), mapOf(mapOf(leaf)), fc.jsonValue({ maxDepth: 3 }));

/** Values that mostly fit a schema, so that they get past the validator. `known` has working values, by field name. */
export function shapedLike(schema: any, known: Record<string, unknown>, name = ''): fc.Arbitrary<unknown> {
  const fitting = fit(schema, known);
  const working = Object.hasOwn(known, name) ? fc.constant(known[name]) : fitting;
  return fc.oneof(
    { arbitrary: working, weight: 36 },
    { arbitrary: fitting, weight: 3 },
    { arbitrary: anyJson, weight: 1 },
  );
}

function fit(schema: any, known: Record<string, unknown>): fc.Arbitrary<unknown> {
  const { properties, additionalProperties: rest, required = [] } = schema;
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.pattern) return fc.stringMatching(new RegExp(schema.pattern));
  if (schema.format === 'uuid') return fc.uuid();
  if (schema.format === 'uri') return text.map((path) => `https://nowhere.test/${path}`);
  switch ([schema.type].flat()[0]) {
    case 'string':
      return text;
    case 'boolean':
      return fc.boolean();
    case 'integer':
    case 'number':
      return fc.constantFrom(...NUMBERS);
    case 'array':
      return fc.array(shapedLike(schema.items ?? {}, known), { minLength: schema.minItems, maxLength: 2 });
    case 'object': {
      if (!properties) return mapOf(typeof rest === 'object' ? shapedLike(rest, known) : anyJson);
      const fields = Object.entries(properties).map(([name, field]) => [name, shapedLike(field, known, name)]);
      return fc.record(Object.fromEntries(fields), { requiredKeys: required });
    }
    default:
      return anyJson;
  }
}
