import type { Schema } from '../../src/contract/contract.ts';

const text: Schema = { type: 'string' };
const object = (properties: Record<string, Schema>, ...required: string[]): Schema => ({
  type: 'object',
  properties,
  required,
});

const tree = object({ label: text }, 'label', 'children');
Object.assign(tree.properties!, { children: { type: 'array', items: tree }, parent: tree });

const formats = ['date-time', 'date', 'time', 'duration', 'email', 'uri', 'hostname', 'ipv4', 'ipv6', 'uuid', 'byte'];

/** Schemas that can be satisfied. */
export const zoo: Record<string, Schema> = {
  text,
  short: { type: 'string', minLength: 2, maxLength: 5 },
  long: { type: 'string', minLength: 300, maxLength: 1e9 },
  slug: { type: 'string', pattern: '^[a-z][a-z0-9_]*$', maxLength: 30 },
  code: { type: 'string', pattern: '^[A-Z]{3}-\\d{4}(?:/[xy]+)?$' },
  lookahead: { type: 'string', pattern: '^(?=.*\\d)(?=.*[A-Z])\\S{8,}$' },
  notAscii: { type: 'string', pattern: '^[^ -~]+$' },
  formats: object(Object.fromEntries(formats.map((format, at) => [`f${at}`, { type: 'string', format }])), 'f0', 'f5'),
  exclusive: { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 },
  multiple: { type: 'integer', minimum: 7, maximum: 99, multipleOf: 5 },
  cents: { type: 'number', minimum: 0.01, multipleOf: 0.01 },
  int32: { type: 'integer', format: 'int32', nullable: true },
  listed: { enum: ['a', 2, null] },
  set: { type: 'array', items: { type: 'integer', minimum: 3 }, uniqueItems: true, minItems: 9, maxItems: 12 },
  tuple: { type: 'array', prefixItems: [text, { type: 'boolean' }], minItems: 2, maxItems: 2 },
  map: { type: 'object', additionalProperties: text, minProperties: 2, maxProperties: 3 },
  patterned: { type: 'object', patternProperties: { '^x-[a-z]+$': { type: 'integer' } }, additionalProperties: false },
  named: { type: 'object', propertyNames: { pattern: '^[a-z]{2}$' }, minProperties: 1 },
  anything: {},
  merged: { allOf: [object({ a: { ...text, maxLength: 9 } }, 'a'), object({ a: { minLength: 4 }, b: text }, 'b')] },
  union: {
    oneOf: [object({ is: { const: 'cat' }, lives: { type: 'integer' } }, 'is'), object({ is: { const: 'dog' } }, 'is')],
  },
  either: { anyOf: [{ type: 'integer', maximum: 3 }, { type: 'string', maxLength: 3 }, { type: 'null' }] },
  conditional: {
    ...object({ a: text, b: text }, 'a'),
    if: { required: ['a'] },
    ['then' as string]: { required: ['b'] },
  },
  tree,
};

const endless = object({}, 'next');
endless.properties!.next = endless;
const pet: Schema = {};
pet.oneOf = [{ allOf: [pet, object({ name: text }, 'name')] }];
const vast = (items: Schema): Schema => ({ type: 'array', minItems: 1e9, items });

/** Schemas that nothing satisfies, or that are not quite schemas. */
export const oddities: Record<string, Schema> = {
  endless,
  pet,
  contradiction: { type: 'integer', minimum: 5, maximum: 2 },
  twoTypes: { allOf: [text, { type: 'integer' }] },
  noChoice: { enum: [] },
  huge: { type: 'string', minLength: 1e9 },
  vast: vast(vast(vast({ type: 'integer' }))),
  unreadable: { type: 'string', pattern: '(?P<name>[a-z]++)\\Z(' },
  backtracking: { type: 'string', pattern: '^([a-z0-9]+-?)*$', maxLength: 300 },
  repeated: { type: 'string', pattern: '^(a{1000}){1000000}$' },
  sloppy: { type: 'file', required: true, properties: { a: true, b: false, c: null }, maxLength: '3' } as never,
};
