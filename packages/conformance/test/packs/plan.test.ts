import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, vi } from 'vitest';
// The command loads this on use, which on a busy machine would count against the first test's time.
import '../../src/cli/plan-action.ts';
import { planCommand } from '../../src/cli/plan.ts';
import { written } from './folder.ts';

const boards = join(import.meta.dirname, '../../../../examples/boards/openapi.yaml');

async function plan(...args: string[]): Promise<string> {
  let output = '';
  const streams = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation((text) => {
      if (stream === process.stdout) output += text;
      return true;
    }),
  );
  await planCommand()
    .parseAsync(args, { from: 'user' })
    .finally(() => streams.map((stream) => stream.mockRestore()));
  return output;
}

const planned = async (...args: string[]): Promise<any> => Object.values(JSON.parse(await plan(...args, '--json')))[0];

it('shows resources as a tree, what each request needs, and what is held back', async () => {
  const text = await plan('--spec', boards, '--write', '--exclude', 'reopen');
  expect(text).toMatch(/^ {2}board .*\(inferred\)\n +id +\{boardId\} is its id$/m);
  expect(text).toMatch(/^ {4}card /m);
  expect(text).toMatch(/listCards, by offset \(offset, limit\)/);
  expect(text).toMatch(/getCard\n +path\.boardId: the id of a new board/);
  expect(text).toMatch(/Would not be sent\n.*exclude.*\n.*reopenCard/);
  expect(text).toMatch(/^ {2}warning +boards\//m);
  expect(text).toMatch(/12 of 13 operations would be sent\.\nThe budget is [\d,]+ requests/);
});

it('plans only reads without --write', async () => {
  const { operations } = await planned('--spec', boards);
  expect(operations.filter((one: any) => one.sent !== (one.method === 'GET'))).toEqual([]);
});

it.each([
  ['Boards', (text: string) => text],
  [
    'a document whose names look like code',
    (text: string) =>
      text
        .replace(
          'operationId: getCard',
          `operationId: ${JSON.stringify("a'+process.exit()+'\\\n\u2028\u001b`${b}`*/")}`,
        )
        .replaceAll('/cards', "/it's")
        .replace('name: kind, in: query', 'name: __proto__, in: query'),
  ],
])('writes a pack for %s that gives the same plan', async (_, change) => {
  const spec = written({ 'openapi.yaml': change(readFileSync(boards, 'utf8')) });
  const file = join(dirname(spec), 'packs/pack.ts');
  const before = await planned('--spec', spec, '--write', '--write-pack', file);
  const after = await planned('--pack', file, '--write');
  expect(after.resources).toEqual(before.resources.map((resource: object) => ({ ...resource, declared: true })));
  expect(after.operations).toEqual(before.operations);
  expect(await plan('--pack', file)).not.toContain('\u001b');
  expect(readFileSync(file, 'utf8').split('\n').length).toBeLessThan(60);
  await expect(plan('--spec', spec, '--write-pack', file)).rejects.toThrow('exists, and was left as it is');
});
