import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { apis } from '@turnwise/specs';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { contract, runDrift, save } from './run-drift.ts';

function soatPart(word: string) {
  const document = contract('soat');
  const paths = Object.entries(document.paths).filter(([path]) => path.startsWith(`/api/v1/${word}`));
  return { ...document, paths: Object.fromEntries(paths) };
}

function elvaWithSchema(schema: unknown) {
  const document = contract('elva');
  document.components.schemas.Usage = schema;
  return document;
}

describe('turnwise drift', () => {
  it.each(apis)('follows the $refs of our own source for %s, and only warns of its other prose', async (api) => {
    const source = fileURLToPath(new URL(`../../../../specs/${api}/openapi.yaml`, import.meta.url));
    const { output, exitCode } = await runDrift('--api', api, source);
    expect(output).toContain(`${api}: no wire difference`);
    expect(output).toContain('introduction: was reworded');
    expect(exitCode).toBe(0);
  });

  it('exits 1 and says what changed where', async () => {
    const document = contract('elva');
    document.components.schemas.CustomTool.properties.method.enum.push('PATCH');
    const { output, exitCode } = await runDrift('--api', 'elva', ...save({ 'elva.json': document }));
    expect(output).toContain('✗ schema CustomTool, field method: now also allows "PATCH"\n    in sendMessage\n');
    expect(output).toContain('elva: 1 wire difference from the contract, with 6 operations compared.');
    expect(exitCode).toBe(1);
  });

  it('merges the files of one API, in either order', async () => {
    const files = save({ 'chats.json': soatPart('chats'), 'conversations.yaml': stringify(soatPart('conversations')) });
    for (const order of [files, files.toReversed()]) {
      const { output } = await runDrift('--api', 'soat', '--json', ...order);
      expect(JSON.parse(output)).toMatchObject({ api: 'soat', compared: 20, differences: [], notGiven: [] });
    }
  });

  it('names a document that was left out, and still finds an operation that was removed', async () => {
    const chats = soatPart('chats');
    const whole = await runDrift('--api', 'soat', ...save({ 'a.json': chats }));
    expect(whole.output).toMatch(/Not compared: listConversations, .*\n.*\(soat-conversations\.yaml\)/);
    expect(whole.exitCode).toBe(0);

    delete chats.paths['/api/v1/chats'].get;
    const cut = await runDrift('--api', 'soat', ...save({ 'a.json': chats }));
    expect(cut.output.match(/^✗.*/gm)).toEqual(['✗ operation GET /api/v1/chats: was removed']);
  });

  it('misses operation ids only where the vendor had them', async () => {
    const unnamed = (api: string) =>
      save({ 'a.json': JSON.stringify(contract(api)).replaceAll('operationId', 'x-id') });
    expect((await runDrift('--api', 'velents', ...unnamed('velents'))).exitCode).toBe(0);
    expect((await runDrift('--api', 'elva', ...unnamed('elva'))).output).toContain('no longer has the operation id');
  });

  it('reads UTF-16 with CRLF, and leaves ${…} in the text alone', async () => {
    const text = stringify({ ...contract('elva'), 'x-note': '${NOT_SET_ANYWHERE}' }).replaceAll('\n', '\r\n');
    const files = save({ 'elva.yaml': Buffer.from(`\uFEFF${text}`, 'utf16le') });
    expect((await runDrift('--api', 'elva', ...files)).output).toContain('no wire difference');
  });

  it("prints the vendor's control characters as text", async () => {
    const document = contract('elva');
    document.components.schemas.Usage.properties['a\u001b[2J\nb'] = {};
    const { raw } = await runDrift('--api', 'elva', ...save({ 'a.json': document }));
    expect(raw).toContain('field a\\x1b[2J\\x0ab: is new');
  });

  it('records prose as hashes, but not while the wire differs', async () => {
    const [whole, part] = save({ 'whole.json': contract('soat'), 'part.json': soatPart('chats') });
    const record = `${whole}.prose`;
    await expect(runDrift('--api', 'soat', part!, '--write-prose', record)).rejects.toThrow('was not written');
    expect(existsSync(record)).toBe(false);

    await runDrift('--api', 'soat', whole!, '--write-prose', record);
    const { operations } = JSON.parse(readFileSync(record, 'utf8'))['whole.json'];
    expect(Object.keys(operations)).toHaveLength(20);
    expect(operations.getChat.description).toMatch(/^[0-9a-f]{12}$/);
  });
});

describe('turnwise drift refuses', () => {
  const loop = contract('elva');
  loop.components.responses.NotFound = { $ref: '#/components/responses/NotFound' };

  it.each<[string, string, Record<string, unknown>, string]>([
    ['a misspelt API', 'sota', { 'a.json': contract('soat') }, 'Did you mean "soat"?'],
    ["another API's file", 'soat', { 'a.json': contract('elva') }, 'Use --api elva'],
    ['an unrelated API', 'elva', { 'a.json': { openapi: '3.0.0', paths: {} } }, 'None of its paths is covered'],
    ['two versions at once', 'elva', { 'a.json': contract('elva'), 'b.json': contract('elva') }, 'both describe'],
    ['a web page', 'elva', { 'a.yaml': '<html>Sign in</html>' }, 'This is a web page'],
    ['broken YAML', 'elva', { 'a.yaml': 'openapi: 3.1.0\npaths: [' }, 'a.yaml:2'],
    ['a $ref to nothing', 'elva', { 'a.json': elvaWithSchema({ $ref: '#/Gone' }) }, '"#/Gone" cannot be followed'],
    ['a $ref to a missing file', 'elva', { 'a.json': elvaWithSchema({ $ref: 'b.yaml' }) }, 'There is no file b.yaml'],
    ['a $ref to a URL', 'elva', { 'a.json': elvaWithSchema({ $ref: 'https://a.test/b.yaml' }) }, 'use a relative path'],
    ['a $ref to itself', 'elva', { 'a.json': loop }, 'leads in a circle'],
    [
      'an unknown scheme',
      'elva',
      { 'a.json': { ...contract('elva'), security: [{ key: [] }] } },
      '"key" is not defined',
    ],
  ])('%s', async (_name, api, files, message) => {
    await expect(runDrift('--api', api, ...save(files))).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringContaining(message),
    });
  });
});
