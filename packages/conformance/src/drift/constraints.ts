import { type Breaks, breaksOf } from './breaks.ts';
import { asObject, canonical, type JsonObject } from './json.ts';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties', 'minContains'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties', 'maxContains'];
const RANGE_ENDS = [
  ['minimum', 'exclusiveMinimum', 1],
  ['maximum', 'exclusiveMaximum', -1],
] as const;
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

/** The type of value that a keyword limits. The others speak of any value. */
const TYPES: [type: string, keywords: RegExp][] = [
  ['integer', /imum$|^multipleOf$/],
  ['string', /Length$|^pattern$|^content/],
  ['array', /Items$|Contains$/],
  ['object', /Properties$|^dependentRequired$/],
];

/** Each format, and the one that holds all of its values and more. */
const WIDER_FORMATS: Record<string, string> = { '"int32"': '"int64"', '"float"': '"double"' };

type Constraints = ReadonlyMap<string, string>;

/** Whether a keyword has any say over values of these types. A list that has `number` has `integer` too. */
export function appliesTo(keyword: string, types: string[]): boolean {
  const type = TYPES.find(([, keywords]) => keywords.test(keyword))?.[0];
  return type === undefined || types.includes(type);
}

/** The keywords with a plain value that hold when all of `schemas` apply, each with its value as JSON text. */
export function constraintsOf(schemas: JsonObject[], whole: boolean): Map<string, string> {
  const spelt = schemas.map((schema) => respell(schema, whole));
  const constraints = new Map<string, string>();
  for (const keyword of [...LOWER_BOUNDS, ...UPPER_BOUNDS, ...SETTINGS]) {
    const values = spelt.map((schema) => schema[keyword]).filter((v) => v !== undefined && v !== IDLE[keyword]);
    if (values.length > 0) constraints.set(keyword, combine(keyword, values));
  }
  for (const [inclusive, exclusive, inward] of RANGE_ENDS) {
    if (!constraints.has(inclusive) || !constraints.has(exclusive)) continue;
    const isTighter = inward * Number(constraints.get(inclusive)) > inward * Number(constraints.get(exclusive));
    constraints.delete(isTighter ? exclusive : inclusive);
  }
  return constraints;
}

/** Whom the change of one keyword breaks. */
export function constraintBreaks(keyword: string, ours: Constraints, theirs: Constraints): Breaks {
  const [before, after] = [ours.get(keyword), theirs.get(keyword)];
  if (LOWER_BOUNDS.includes(keyword) || UPPER_BOUNDS.includes(keyword)) {
    const [was, is] = [tightness(keyword, ours), tightness(keyword, theirs)];
    const isTighter = was.bound === is.bound ? is.exclusive : is.bound > was.bound;
    return isTighter ? 'sender' : 'reader';
  }
  // A sender that leaves the value out now gets something else.
  if (keyword === 'default') return before === undefined ? 'neither' : 'sender';
  if (keyword === 'readOnly') return after ? 'sender' : 'neither';
  if (keyword === 'writeOnly') return after ? 'reader' : 'neither';
  if (keyword === 'discriminator') return discriminatorBreaks(before, after);
  if (before === undefined || after === undefined) return after ? 'sender' : 'reader';
  if (keyword === 'multipleOf')
    return breaksOf(Number(before) % Number(after) !== 0, Number(after) % Number(before) !== 0);
  if (keyword === 'format') return breaksOf(WIDER_FORMATS[before] !== after, WIDER_FORMATS[after] !== before);
  return 'both';
}

/** A bound as a number that grows as fewer values pass. An inclusive and an exclusive one are the same end. */
function tightness(keyword: string, constraints: Constraints): { bound: number; exclusive: boolean } {
  const [inclusive = keyword, exclusive = ''] = RANGE_ENDS.find((end) => end.some((name) => name === keyword)) ?? [];
  const value = constraints.get(exclusive) ?? constraints.get(inclusive);
  const inward = LOWER_BOUNDS.includes(keyword) ? 1 : -1;
  return { bound: value === undefined ? -Infinity : inward * Number(value), exclusive: constraints.has(exclusive) };
}

function discriminatorBreaks(before: string | undefined, after: string | undefined): Breaks {
  if (before === undefined || after === undefined) return after ? 'sender' : 'reader';
  // The words are the name of the field, and then the keys of the mapping.
  const [was = [], is = []] = [before, after].map((text) => text.split(/ \(|, |\)/));
  return breaksOf(
    was.some((word) => !is.includes(word)),
    is.some((word) => !was.includes(word)),
  );
}

function combine(keyword: string, values: unknown[]): string {
  if (LOWER_BOUNDS.includes(keyword)) return String(Math.max(...values.map(Number)));
  if (UPPER_BOUNDS.includes(keyword)) return String(Math.min(...values.map(Number)));
  return [...new Set(values.map(canonical))].sort().join(' and ');
}

/** Picks one spelling where OpenAPI has several. */
function respell(original: JsonObject, whole: boolean): JsonObject {
  const schema = { ...original };
  // A bound that was left empty, or holds no number, limits nothing. `Number` would read the first as 0.
  for (const keyword of [...LOWER_BOUNDS, ...UPPER_BOUNDS]) {
    const bound = schema[keyword];
    if (bound !== undefined && typeof bound !== 'boolean' && Number.isNaN(Number.parseFloat(String(bound)))) {
      schema[keyword] = undefined;
    }
  }
  for (const [inclusive, exclusive, inward] of RANGE_ENDS) {
    if (schema[exclusive] === false) schema[exclusive] = undefined;
    if (schema[exclusive] === true) [schema[exclusive], schema[inclusive]] = [schema[inclusive], undefined];
    if (!whole) continue;
    const bounds = [
      Math.ceil(inward * Number(schema[inclusive])),
      Math.floor(inward * Number(schema[exclusive])) + 1,
    ].filter((bound) => !Number.isNaN(bound));
    if (bounds.length > 0) [schema[inclusive], schema[exclusive]] = [inward * Math.max(...bounds), undefined];
  }
  if (whole && schema.multipleOf === 1) schema.multipleOf = undefined;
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
