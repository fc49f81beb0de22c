import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { generateCommand } from '@turnwise/generator/cli';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { root } from '../../scripts/workspaces.js';

const pets = (type: string) => `openapi: 3.0.0
info: { title: Pet Store }
paths:
  /pets: { get: { responses: { 200: { content: { application/json: { schema: { properties: { age: { type: ${type} } } } } } } } } }
  /gone: { get: { responses: { 200: { $ref: '#/gone' } } } }
`;
let folder: string;
const save = (name: string, text: string) => writeFileSync(join(folder, name), text);
const read = (name: string) => readFileSync(join(folder, name), 'utf8');

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'turnwise-command-'));
  save('pets.yaml', pets('integer'));
  return () => rmSync(folder, { recursive: true });
});

/** Runs the command in this process. Gives the exit code and what it printed. */
async function generate(...flags: string[]): Promise<string> {
  const lines: unknown[] = [];
  for (const stream of ['log', 'error'] as const)
    vi.spyOn(console, stream).mockImplementation((line) => lines.push(line));
  onTestFinished(() => {
    vi.restoreAllMocks();
    process.exitCode = undefined;
  });
  const args = ['--spec', join(folder, 'pets.yaml'), '--out', folder, ...flags];
  await generateCommand().parseAsync(args, { from: 'user' });
  return [`exit ${process.exitCode}`, ...lines].join('\n');
}

test("the built command writes four files, says what it skipped, and leaves the project's hey-api config alone", async () => {
  save('openapi-ts.config.js', 'throw new Error("This was run.");');
  const args = [join(root, 'bin/turnwise.js'), 'generate', '--spec', 'pets.yaml', '--out', 'src/api'];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd: folder });
  expect(stdout).toBe(
    'Wrote client.ts, server.ts, types.ts, validator.ts to src/api: 1 operation of pet-store, and 1 skipped.\n',
  );
  expect(stderr).toMatch(/^Skipped GET \/gone of pets.yaml. The \$ref "#\/gone".*\n.*import the package turnwise/);
  expect(read('src/api/client.ts')).toContain("from 'turnwise/sdk/runtime'");
});

test('--check tells when a field has changed, and the next run brings it to every file', async () => {
  mkdirSync(join(folder, 'node_modules/@turnwise/sdk'), { recursive: true });
  await generate();
  expect(read('client.ts')).toContain("from '@turnwise/sdk/runtime'");
  save('client.ts', read('client.ts').replaceAll('\n', '\r\n'));
  expect(await generate('--check')).toMatch(/^exit 0/);

  save('pets.yaml', pets('string'));
  expect(await generate('--check')).toMatch(/^exit 1.*: server.ts, types.ts, validator.ts\./s);
  expect(read('types.ts')).toContain('age?: number');
  await generate();
  expect(read('types.ts')).toContain('age?: string');
});

test('a file that somebody wrote is never replaced', async () => {
  save('server.ts', 'mine');
  await expect(generate()).rejects.toThrow(/server.ts: Turnwise did not write this file/);
  expect([read('server.ts'), existsSync(join(folder, 'client.ts'))]).toEqual(['mine', false]);
});

test('a document with no sound operation, and a header without a name, are errors', async () => {
  await expect(generate('--header', 'sk_secret')).rejects.toThrow(/^--header must be 'Name: value'[^_]*$/);
  save('pets.yaml', 'openapi: 3.0.0\npaths: {}');
  await expect(generate()).rejects.toThrow(/no operation/);
});

test('a chain of schemas that is too long to follow is an error that says so', async () => {
  const link = (index: number) => [
    `S${index}`,
    { properties: { next: { $ref: `#/components/schemas/S${(index + 1) % 5000}` } } },
  ];
  const schemas = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => link(index)));
  save('pets.yaml', JSON.stringify({ openapi: '3.1.0', paths: { '/': { get: {} } }, components: { schemas } }));
  await expect(generate()).rejects.toThrow(/too long to follow/);
});
