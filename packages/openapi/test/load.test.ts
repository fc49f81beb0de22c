import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type Api, dereference, loadApi, readSchema } from '../src/index.ts';

const answer = (schema: unknown) => ({ get: { responses: { 200: { content: { 'application/json': { schema } } } } } });
const document = (paths: object, schemas: object = {}) => ({ openapi: '3.1.0', paths, components: { schemas } });
const resultOf = ({ operations, schemas }: Api, index = 0) =>
  dereference(operations[index]!.responses[200]!.content['application/json']!.schema!, schemas);

/** Saves files in a new folder, and gives their paths. */
function save(files: Record<string, unknown>): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-openapi-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return Object.entries(files).map(([name, content]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
    return path;
  });
}
const load = (root: unknown, others = {}) => loadApi(save({ 'api.yaml': root, ...others }).slice(0, 1));

/** Serves JSON by path, or a redirect where the value is a string. `keys` has each request's X-Key. */
async function serve(files: Record<string, unknown>) {
  const keys: unknown[] = [];
  const server = createServer(({ url = '', headers }, response) => {
    keys.push(headers['x-key']);
    const file = files[url];
    if (typeof file === 'string') response.writeHead(302, { location: file }).end();
    else response.writeHead(file ? 200 : 404).end(JSON.stringify(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, keys };
}

describe('references', () => {
  test('to an $anchor, to $defs and to the schema itself', async () => {
    const chat = {
      $anchor: 'chat',
      properties: { parent: { $ref: '#chat' }, tag: { $ref: '#/$defs/Tag' } },
      $defs: { Tag: { type: 'string' } },
    };
    const api = await load(document({ '/a': answer({ $ref: '#chat' }) }, { Chat: chat }));
    const { parent, tag } = resultOf(api).properties!;
    expect(parent).toEqual({ $ref: '#/components/schemas/Chat' });
    expect(dereference(tag!, api.schemas)).toEqual({ type: 'string' });
  });

  test('to other files, which refer to each other', async () => {
    const api = await load(document({ '/a': { $ref: 'paths/a.yaml' } }), {
      'paths/a.yaml': answer({ $ref: '../my schemas.json#/Pet' }),
      'my schemas.json': { Pet: { properties: { owner: { $ref: 'owner.yaml' } } } },
      'owner.yaml': { required: ['pet'], properties: { pet: { $ref: 'my%20schemas.json#/Pet' } } },
    });
    const owner = dereference(resultOf(api).properties!.owner!, api.schemas);
    expect(owner.required).toEqual(['pet']);
    expect(dereference(owner.properties!.pet!, api.schemas)).toEqual(resultOf(api));
  });

  test('a flaw costs the operations that lead to it, and no others', async () => {
    const paths = {
      '/sound': answer({ type: 'string' }),
      '/deep': answer({ $ref: '#/components/schemas/A' }),
      '/file': answer({ $ref: 'gone.yaml' }),
      '/nameless': { get: { parameters: [{ in: 'query' }] } },
    };
    const api = await load(document(paths, { A: { items: { $ref: '#/components/schemas/Gone' } } }));
    expect(api.operations.map(({ path }) => path)).toEqual(['/sound']);
    expect(Object.fromEntries(api.skipped.map(({ path, reason }) => [path, reason]))).toEqual({
      '/deep': expect.stringMatching(/schema A.*Gone.*points to nothing/),
      '/file': expect.stringMatching(/no file gone.yaml/),
      '/nameless': expect.stringMatching(/has no name/),
    });
  });

  test('a fetched document reaches its own origin, and no file or other origin', async () => {
    const [file] = save({ 'local.json': { type: 'boolean' } });
    const other = await serve({ '/s.json': { type: 'boolean' } });
    const refs = ['s.json', pathToFileURL(file!).href, file, `${other.url}/s.json`, 'away.json'];
    const home = await serve({
      '/api.json': document(Object.fromEntries(refs.map(($ref, index) => [`/${index}`, answer({ $ref })]))),
      '/s.json': { type: 'string' },
      '/away.json': `${other.url}/s.json`,
    });
    const api = await loadApi([`${home.url}/api.json`], { headers: { 'x-key': 'secret' } });
    expect(resultOf(api)).toEqual({ type: 'string' });
    expect(api.skipped.map(({ path }) => path)).toEqual(['/1', '/2', '/3', '/4']);
    expect(new Set(home.keys)).toEqual(new Set(['secret']));
    expect(other.keys).toEqual([]);
  });

  test('a document that has moved to another origin is fetched without the headers', async () => {
    const other = await serve({ '/api.json': document({ '/a': answer({ $ref: 's.json' }) }), '/s.json': {} });
    const home = await serve({ '/api.json': `${other.url}/api.json` });
    expect((await loadApi([`${home.url}/api.json`], { headers: { 'x-key': 'secret' } })).operations).toHaveLength(1);
    expect(other.keys).toEqual([undefined, undefined]);
  });

  test('a file calls no host', async () => {
    const other = await serve({ '/s.json': {} });
    expect((await load(document({ '/a': answer({ $ref: `${other.url}/s.json` }) }))).skipped).toHaveLength(1);
    expect(other.keys).toEqual([]);
  });
});

test('Swagger 2 is converted, with its base path, lists, files and nullable fields', async () => {
  const yaml = `swagger: 2.0
info: { title: Old, version: 1 }
basePath: /v1
paths:
  /files:
    post:
      parameters:
        - { name: ids, in: query, type: array, items: { type: integer } }
        - { name: tabs, in: query, type: array, collectionFormat: TSV, items: { type: string } }
        - { name: file, in: formData, type: file }
      responses: { 200: { description: Done, schema: { $ref: '#/definitions/Name' } } }
definitions: { Name: { type: string, x-nullable: true } }
`;
  const api = await load(Buffer.from(`\ufeff${yaml.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(api.operations[0]).toMatchObject({
    basePath: '/v1',
    parameters: [{ explode: false }, { style: 'tabDelimited' }],
    body: { content: { 'multipart/form-data': { schema: { properties: { file: { format: 'binary' } } } } } },
  });
  expect(api.schemas).toEqual({ Name: { type: ['string', 'null'] } });
});

test('a keyword may be in another case, and a style that does not exist is a flaw', async () => {
  const styled = (style: string) => ({ get: { parameters: [{ name: 'a', in: 'Query ', style }] } });
  const securitySchemes = { key: { type: 'apikey', in: 'Query', name: 'k' }, old: { type: 'basic' } };
  const api = await load({
    ...document({ '/a': styled('DeepObject'), '/b': styled('csv') }),
    components: { securitySchemes },
  });
  expect(api.operations[0]!.parameters).toMatchObject([{ in: 'query', style: 'deepObject' }]);
  expect(api.skipped).toMatchObject([{ path: '/b', reason: expect.stringContaining('must be one of') }]);
  expect(api.securitySchemes).toEqual({
    key: { type: 'apiKey', in: 'query', name: 'k' },
    old: { type: 'http', scheme: 'basic' },
  });
});

test('two documents are one API, in which schemas of one name stay apart if they differ', async () => {
  const part = (path: string, type: string) =>
    document(
      { [path]: answer({ $ref: '#/components/schemas/List' }) },
      { List: { items: { $ref: '#/components/schemas/Id' } }, Id: { type }, Same: {} },
    );
  const [a, b, again] = save({
    'a.json': part('/a', 'string'),
    'b.json': part('/b', 'integer'),
    'c.json': part('/a', 'null'),
  });
  const api = await loadApi([a!, b!]);
  expect([0, 1].map((at) => dereference(resultOf(api, at).items!, api.schemas).type)).toEqual(['string', 'integer']);
  expect(Object.keys(api.schemas).sort()).toEqual(['Id', 'Id2', 'List', 'List2', 'Same']);
  await expect(loadApi([a!, again!])).rejects.toThrow(/both describe GET \/a/);
});

test.each([
  ['', /is empty/],
  ['<!DOCTYPE html>', /web page/],
  ['name: turnwise', /not an OpenAPI document/],
  ['openapi: 3.0.0', /no "paths"/],
  [`{"openapi":"3.0.0","paths":${'['.repeat(200)}${']'.repeat(200)}}`, /nested more than/],
])('%.30j is refused', async (text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});

const ref = { $ref: '#/components/schemas/Pet' };
test.each([
  [
    { type: 'string', enum: ['a', 1], nullable: true },
    { type: ['string', 'null'], enum: ['a', '1', null] },
  ],
  [{ allOf: [ref], nullable: true }, { anyOf: [{ allOf: [ref] }, { type: 'null' }] }],
  [{ example: { nullable: true } }, { examples: [{ nullable: true }] }],
  [
    { minimum: 0, exclusiveMinimum: true, maximum: 1, exclusiveMaximum: false },
    { exclusiveMinimum: 0, maximum: 1 },
  ],
  [
    { properties: { example: { type: 'int', required: true }, nullable: ref } },
    { properties: { example: { type: 'integer' }, nullable: ref } },
  ],
  [{ pattern: '(?i)a' }, {}],
])('the schema %j is read as %j', (schema, expected) => {
  expect(readSchema(schema)).toStrictEqual(expected);
});
