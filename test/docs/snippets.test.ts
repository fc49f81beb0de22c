import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Block, pages, readBlocks } from './pages.ts';
import { runScript, typeErrors } from './script.ts';
import { isSafe, runShell, unknownNames } from './shell.ts';
import { createStage, type Stage } from './stage.ts';

const timeout = 180_000;
const lacksJq = spawnSync('jq', ['--version']).status !== 0;
const runnerOf = (block: Block) => {
  if (!block.isRun || block.file) return undefined;
  if (block.language === 'sh') return isSafe(block) ? runShell : undefined;
  return ['ts', 'js'].includes(block.language) ? runScript : undefined;
};

test('the TypeScript snippets compile', { timeout }, () => {
  expect(typeErrors(pages)).toEqual([]);
});

test('the shell snippets name only commands, flags and scripts that exist', () => {
  const unknown = pages.flatMap(({ path, blocks }) =>
    blocks
      .filter(({ language }) => language === 'sh')
      .flatMap((block) => unknownNames(block).map((name) => `${path}:${block.line}: ${name}`)),
  );
  expect(unknown).toEqual([]);
});

describe.each(pages.filter(({ blocks }) => blocks.some(runnerOf)))('$path', ({ blocks }) => {
  let stage: Stage;
  beforeAll(async () => {
    stage = await createStage();
    return stage.close;
  });

  test.for(blocks.filter(runnerOf))('the snippet on line $line runs', { timeout }, async (block, { skip }) => {
    skip(lacksJq && /\bjq /.test(block.code), 'There is no jq on PATH.');
    for (const earlier of blocks.filter(({ file, line }) => file && line < block.line)) {
      ts.sys.writeFile(join(stage.folder, earlier.file!), stage.fill(earlier));
    }
    await runnerOf(block)!(stage, block);
  });
});

describe('a wrong snippet is noticed', () => {
  const read = (language: string, code: string) => readBlocks('page.md', `\`\`\`${language}\n${code}\n\`\`\``)[0]!;
  let stage: Stage;
  beforeAll(async () => {
    stage = await createStage();
  });
  afterAll(() => stage.close());

  test('when it does not compile', { timeout }, () => {
    const errors = typeErrors([{ path: 'page.md', blocks: [read('ts', 'await soat.listChat();')] }]);
    expect(errors).toEqual([expect.stringMatching(/^page.md:1: .*listChats/)]);
  });

  test('when it throws', async () => {
    await expect(runScript(stage, read('ts', "await soat.getChat({ path: { chat_id: 'x' } });"))).rejects.toThrow(
      '404',
    );
  });

  test('when a command fails or has no such flag', async () => {
    await expect(runShell(stage, read('sh', 'turnwise rules --api sot\nexport A=1'))).rejects.toThrow('soat');
    expect(unknownNames(read('sh', 'turnwise check --sed 1\nturnwise chek\nnpm run bulid'))).toHaveLength(3);
  });

  test('when it would leave this machine', () => {
    expect(isSafe(read('sh', 'curl https://other.example.com'))).toBe(false);
    expect(isSafe(read('sh', 'npm install turnwise'))).toBe(false);
  });
});
