import { asObject, canonical, type JsonObject } from './json.ts';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties', 'minContains'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties', 'maxContains'];
const SETTINGS = [
  'contentEncoding',
  'contentMediaType',
  'default',
  'dependentRequired',
  'discriminator',
  'format',
  'multipleOf',
  'pattern',
  'readOnly',
  'uniqueItems',
  'writeOnly',
];

/** Saying these is the same as saying nothing. */
const IDLE: JsonObject = {
  minItems: 0,
  minLength: 0,
  minProperties: 0,
  readOnly: false,
  uniqueItems: false,
  writeOnly: false,
};

/** The keywords with a plain value that hold when all of `schemas` apply, each with its value as JSON text. */
export function constraintsOf(schemas: JsonObject[], whole: boolean): Map<string, string> {
  const spelt = schemas.map((schema) => respell(schema, whole));
  const constraints = new Map<string, string>();
  for (const keyword of [...LOWER_BOUNDS, ...UPPER_BOUNDS, ...SETTINGS]) {
    const values = spelt.map((schema) => schema[keyword]).filter((v) => v !== undefined && v !== IDLE[keyword]);
    if (values.length > 0) constraints.set(keyword, combine(keyword, values));
  }
  return constraints;
}

function combine(keyword: string, values: unknown[]): string {
  if (LOWER_BOUNDS.includes(keyword)) return String(Math.max(...values.map(Number)));
  if (UPPER_BOUNDS.includes(keyword)) return String(Math.min(...values.map(Number)));
  return [...new Set(values.map(canonical))].sort().join(' and ');
}

/** Picks one spelling where OpenAPI has several. */
function respell(original: JsonObject, whole: boolean): JsonObject {
  const schema = { ...original };
  for (const [exclusive, inclusive, inward] of [
    ['exclusiveMinimum', 'minimum', 1],
    ['exclusiveMaximum', 'maximum', -1],
  ] as const) {
    if (schema[exclusive] === false) schema[exclusive] = undefined;
    if (schema[exclusive] === true) [schema[exclusive], schema[inclusive]] = [schema[inclusive], undefined];
    if (whole && Number.isInteger(schema[exclusive]) && schema[inclusive] === undefined) {
      [schema[exclusive], schema[inclusive]] = [undefined, Number(schema[exclusive]) + inward];
    }
  }
  if (schema.contentMediaType === 'application/octet-stream') {
    [schema.format, schema.contentMediaType] = ['binary', undefined];
  }
  if (schema.discriminator !== undefined) {
    // The mapping's targets are component names, which are layout.
    const { propertyName, mapping } = asObject(schema.discriminator);
    schema.discriminator = `${propertyName} (${Object.keys(asObject(mapping)).sort().join(', ') || 'no mapping'})`;
  }
  return schema;
}
