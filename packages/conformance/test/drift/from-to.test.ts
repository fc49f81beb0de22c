import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { documentOf, integer, json, object, ref, sendAndRead, string } from './documents.ts';
import { runDrift, save } from './run-drift.ts';

const older = sendAndRead({ ...object({ a: string }), description: 'Old.' });
const newer = sendAndRead({ ...object({ a: string, b: integer }, 'a'), description: 'New.' });
const required = { subject: 'schema Thing, field a', change: 'is now required' };
const added = { subject: 'schema Thing, field b', change: 'is new and optional (integer)' };

function drift(before: unknown, after: unknown, ...flags: string[]) {
  const [from, to] = save({ 'old.json': before, 'new.json': after });
  return runDrift('--from', from!, '--to', to!, ...flags);
}
const accepting = (...accepted: object[]) => ['--accept', ...save({ 'accepted.yaml': stringify({ accepted }) })];

describe('turnwise drift --from --to', () => {
  it('says what changed, and whom it breaks', async () => {
    const { output, exitCode } = await drift(older, newer);
    expect(output).toContain(
      '✗ schema Thing, field a: is now required\n    in every operation\n    breaks clients of send\n',
    );
    expect(output).toContain('! schema Thing: was reworded: "New."');
    expect(output).toMatch(
      /new\.json: 2 wire differences from .*old\.json, with 2 operations compared\.\n1 breaks a client\./,
    );
    expect(exitCode).toBe(1);
  });

  it('lets harmless differences pass with --fail-on breaking', async () => {
    const harmless = sendAndRead(object({ a: string, b: string }));
    expect((await drift(older, harmless)).exitCode).toBe(1);
    expect((await drift(older, harmless, '--fail-on', 'breaking')).exitCode).toBe(0);
    expect((await drift(older, newer, '--fail-on', 'breaking')).exitCode).toBe(1);
  });

  it('finds Swagger 2 equal to OpenAPI 3.1 in several files', async () => {
    const thing = { $ref: '#/definitions/Thing' };
    const swagger = {
      swagger: '2.0',
      info: older.info,
      produces: ['application/json'],
      paths: {
        '/things': {
          post: {
            operationId: 'send',
            parameters: [{ in: 'body', name: 'body', schema: thing }],
            responses: { 204: {} },
          },
          get: { operationId: 'read', responses: { 200: { schema: thing } } },
        },
      },
      definitions: { Thing: object({ a: { ...string, 'x-nullable': true } }) },
    };
    const { get, post } = (older.paths as any)['/things'];
    const part = (item: object) => documentOf({ '/things': item }, { Thing: { $ref: 'thing.yaml' } });
    const [from, ...to] = save({
      'old.yaml': stringify(swagger),
      'get.json': part({ get }),
      'post.json': part({ post }),
      'thing.yaml': stringify(object({ a: { type: ['string', 'null'] } })),
    });
    const { output } = await runDrift('--json', '--from', from!, '--to', to[0]!, to[1]!);
    expect(JSON.parse(output)).toMatchObject({ from: [from], compared: 2, differences: [], skipped: [] });
  });

  it('reads a URL, and does not print its query', async () => {
    const server = createServer((_request, response) => response.end(JSON.stringify(newer)));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/openapi.json`;
    const { output } = await runDrift('--from', ...save({ 'old.json': older }), '--to', `${url}?key=secret`);
    expect(output).toContain(`${url}: 2 wire differences`);
  });

  it('reads a document that has only webhooks', async () => {
    const version = (schema: object) => ({
      openapi: '3.1.0',
      webhooks: { done: { post: { requestBody: json(schema) } } },
    });
    expect((await drift(version(string), version(integer))).output).toContain(
      '✗ webhook done, request body: has type integer',
    );
  });

  it('compares the rest when one operation has a flaw, and does not call that a pass', async () => {
    const flawed = { ...older, paths: { ...older.paths, '/x': { get: { responses: { 200: json(ref('Gone')) } } } } };
    const { output, exitCode } = await drift(flawed, flawed);
    expect(output).toMatch(/\? not compared: .*Gone" cannot be followed.*\n {4}in GET \/x\n/);
    expect(output).toContain('with 2 operations compared');
    expect(exitCode).toBe(2);
  });

  it.each([
    [[], 'give --from or --api'],
    [['a.yaml'], 'give --from or --api'],
    [['--from', 'a.yaml'], '--from needs --to'],
    [['--api', 'soat'], 'document is missing'],
    [['c.yaml', '--from', 'a.yaml', '--to', 'b.yaml'], 'c.yaml follows neither'],
  ])('refuses %j', async (args, message) => {
    await expect(runDrift(...args)).rejects.toThrow(message);
  });
});

describe('an accept file', () => {
  it('takes out what it lists, and names an entry that matches nothing', async () => {
    const { output, exitCode } = await drift(
      older,
      newer,
      ...accepting(required, added, { ...added, subject: 'status 404' }),
    );
    expect(output).not.toContain('✗');
    expect(output).toContain('2 known differences accepted.');
    expect(output).toContain('Accepted, but not found: status 404');
    expect(exitCode).toBe(0);
  });

  it('holds only for the operations that an entry names', async () => {
    const { output } = await drift(older, newer, '--json', ...accepting(added, { ...required, operations: ['send'] }));
    expect(JSON.parse(output).differences).toEqual([
      { ...required, operations: ['read'], breaking: false, breaks: [] },
    ]);
  });

  it('is written with its reasons kept, and then lets the same differences pass', async () => {
    const [, file] = accepting({ ...added, reason: 'We ignore it.' }, { ...added, subject: 'gone' });
    await drift(older, newer, '--write-accept', file!);
    const operations = ['send', 'read'];
    expect(parse(readFileSync(file!, 'utf8')).accepted).toEqual([
      { ...added, operations, reason: 'We ignore it.' },
      { ...required, operations },
    ]);
    expect((await drift(older, newer, '--accept', file!)).exitCode).toBe(0);
    expect((await drift(older, sendAndRead(string), '--accept', file!)).exitCode).toBe(1);
  });

  it('does not replace a file of another kind', async () => {
    const [file] = save({ 'spec.json': older });
    await expect(drift(older, newer, '--write-accept', file!)).rejects.toThrow('spec.json');
    expect(JSON.parse(readFileSync(file!, 'utf8'))).toEqual(older);
  });

  it('is refused with the nearest key when one is misspelt', async () => {
    await expect(drift(older, newer, ...accepting({ ...added, operation: ['send'] }))).rejects.toThrow(
      'Did you mean "operations"?',
    );
  });
});
