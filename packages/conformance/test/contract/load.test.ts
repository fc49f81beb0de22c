import { expect, test } from 'vitest';
import { check } from '../../src/check.ts';
import { operationOf, type Schema } from '../../src/contract/contract.ts';
import { isValid, schemaErrors } from '../../src/contract/validate.ts';
import { listen } from '../http/local.ts';
import { contractFrom, documentFile, json, ref } from './document.ts';

test('gives each operation an id, links them, and sets a flawed one aside', async () => {
  const links = { a: { operationRef: '#/paths/~1pets~1%7Bid%7D/get', parameters: { id: '$response.body#/id' } } };
  const contract = await contractFrom({
    servers: [{ url: 'https://pets.example/v2' }],
    security: [{ key: [] }],
    components: { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'k' } } },
    paths: {
      '/pets': {
        get: { operationId: 'twice', security: [{}, { key: [] }] },
        post: {
          operationId: 'add',
          requestBody: { required: true, content: { 'text/plain': {}, 'multipart/form-data': {} } },
          responses: { 201: { links } },
        },
      },
      '/pets/{id}': { get: {}, head: { operationId: 'twice' }, put: { responses: { 200: json(ref('Gone')) } } },
    },
  });
  expect([...contract.operations.keys()]).toEqual(['getPets', 'add', 'getPetsById', 'headPetsById']);
  expect(operationOf(contract, 'getPets').secured).toBe(false);
  expect(operationOf(contract, 'add')).toMatchObject({
    path: '/v2/pets',
    template: '/pets',
    secured: true,
    bodyType: 'multipart/form-data',
    bodyRequired: true,
    responses: { 201: { links: [{ operation: 'getPetsById', parameters: { id: '$response.body#/id' } }] } },
  });
  expect(contract).toMatchObject({ version: '2.1', skipped: [{ method: 'PUT', path: '/pets/{id}' }] });
});

test('makes a named schema one object, and recursion a cycle', async () => {
  const properties = { next: { ...ref('Alias'), description: 'More' }, few: { ...ref('Node'), maxProperties: 1 } };
  const schemas = { Alias: ref('Node'), Node: { type: 'object', properties, example: {} } };
  const contract = await contractFrom({ paths: {}, components: { schemas } });
  const node = contract.schemas.Node as Schema;
  expect(node.properties?.next).toBe(node);
  expect(node.properties?.few?.allOf?.[0]).toBe(node);
  expect(node.examples).toEqual([{}]);
  expect(contract.pointers.get(node.properties?.few as Schema)).toBe('#/components/schemas/Node/properties/few');
  expect(schemaErrors({ items: node }, [{ next: { few: { next: 1 } } }])).toMatchObject([
    { path: ['0', 'next', 'few', 'next'], keyword: 'type', schema: node, received: 1 },
  ]);
});

test("keeps a Swagger operation's own media type for a shared response", async () => {
  const contract = await contractFrom({
    swagger: '2.0',
    produces: ['application/json'],
    responses: { text: { description: '', schema: { type: 'string' } } },
    paths: { '/diff': { get: { produces: ['text/plain'], responses: { 200: { $ref: '#/responses/text' } } } } },
  });
  expect(contract.swagger).toBe(true);
  expect(Object.keys(operationOf(contract, 'getDiff').responses[200]?.content ?? {})).toEqual(['text/plain']);
});

const secret = { required: ['id', 'pin'], properties: { id: { readOnly: true }, pin: { writeOnly: true } } };
test.each<[Schema, unknown, boolean]>([
  [{ type: 'string', pattern: '(?i)[' }, 'x', true],
  [{ pattern: '^\\_\\d$' }, '_x', false],
  [{ type: 'text', minLength: 2 }, 'x', false],
  [{ type: 'string', format: 'unheard-of', enum: 'x' as never }, 'y', true],
  [{ type: 'integer', format: 'int64' }, 2 ** 60, true],
  [{ multipleOf: 0.01 }, 19.99, true],
  [{ format: 'date-time' }, '2020-01-01T00:00:00', false],
  [{ oneOf: [{}, { type: 'number' }] }, 1, false],
  [{ allOf: [{ properties: { a: {} } }], unevaluatedProperties: false }, { a: 1 }, true],
  [{ allOf: [{ properties: { a: {} } }], unevaluatedProperties: false }, { b: 1 }, false],
  [{ patternProperties: { '^x': { type: 'number' } }, additionalProperties: false }, { x1: 1 }, true],
  [{ required: ['constructor'] }, {}, false],
  [{ prefixItems: [{ type: 'string' }], items: { type: 'number' }, contains: { const: 2 } }, ['a', 1], false],
  [secret, {}, true],
])('%j on %j is %s', (schema, value, valid) => {
  expect(isValid(schema, value)).toBe(valid);
});

test('requires what is read-only in answers alone, and what is write-only in requests', () => {
  expect(schemaErrors(secret, {}, 'answer').map(({ path }) => path)).toEqual([['id']]);
  expect(schemaErrors(secret, {}, 'request').map(({ path }) => path)).toEqual([['pin']]);
});

test('ends on a very deep value under recursive unions', () => {
  const node: Schema = {};
  node.anyOf = [1, 2].map(() => ({ type: 'array', items: node }));
  const nested = (depth: number): unknown => JSON.parse(`${'['.repeat(depth)}1${']'.repeat(depth)}`);
  expect(isValid(node, nested(60))).toBe(false);
  expect(isValid(node, nested(20_000))).toBe(true);
});

test('--spec resolves a $ref to an $anchor', async () => {
  const spec = documentFile({
    paths: { '/chat': { get: { responses: { 200: json({ $ref: '#chat' }) } } } },
    components: { schemas: { Chat: { $anchor: 'chat', type: 'object', properties: { id: { type: 'string' } } } } },
  });
  const host = await listen((_, response) => response.setHeader('content-type', 'application/json').end('{"id":1}'));
  const { findings } = await check({ spec, url: `http://${host}`, runs: 0 });
  expect(findings.map(({ id }) => id)).toEqual(['pets/contract/schema:Chat.id']);
});
