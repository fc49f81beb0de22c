import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { apis, readBundle, toJsonSchema } from '../scripts/index.ts';

const ref = { $ref: '#/components/schemas/Pet' };

describe('toJsonSchema', () => {
  it.each([
    [{ type: 'string', nullable: true }, { type: ['string', 'null'] }],
    [
      { type: 'string', enum: ['a'], nullable: true },
      { type: ['string', 'null'], enum: ['a', null] },
    ],
    [{ allOf: [ref], nullable: true }, { anyOf: [{ allOf: [ref] }, { type: 'null' }] }],
    [{ nullable: true }, {}],
    [{ oneOf: [ref], discriminator: { propertyName: 'kind' }, 'x-note': 1 }, { oneOf: [ref] }],
    [{ example: { nullable: true } }, { examples: [{ nullable: true }] }],
    [{ format: 'int64' }, {}],
    [
      { format: 'int32', minimum: 0 },
      { minimum: 0, maximum: 2147483647 },
    ],
    [
      { minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: false },
      { exclusiveMinimum: 0, maximum: 1 },
    ],
    [
      { properties: { example: { items: { format: 'double' } }, nullable: ref }, additionalProperties: false },
      { properties: { example: { items: {} }, nullable: ref }, additionalProperties: false },
    ],
  ])('turns %j into %j', (schema, expected) => {
    const before = structuredClone(schema);
    expect(toJsonSchema(schema)).toStrictEqual(expected);
    expect(schema).toEqual(before);
  });

  it.each(apis)('leaves nothing in %s that a JSON Schema validator does not know', (api) => {
    const schemas = Object.entries(readBundle(api, 'reference').components.schemas!);
    const text = JSON.stringify(Object.fromEntries(schemas.map(([name, schema]) => [name, toJsonSchema(schema)])));
    const $defs = JSON.parse(text.replaceAll('#/components/schemas/', '#/$defs/'));
    const ajv = new Ajv2020({ strictTypes: false, formats: { uri: true, uuid: true, 'date-time': true } });
    expect(() => ajv.compile({ $defs, anyOf: schemas.map(([name]) => ({ $ref: `#/$defs/${name}` })) })).not.toThrow();
  });
});
