import { execFile, execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { root, workspaces } from '../../scripts/workspaces.js';

/** A copy of the checkout with its generated code, which shares the installed packages of others. */
function copyCheckout(): string {
  const copy = mkdtempSync(join(tmpdir(), 'turnwise-copy-'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  const tracked = execFileSync('git', ['ls-files', '-z'], { cwd: root, encoding: 'utf8' }).split('\0').filter(Boolean);
  const generated = workspaces().flatMap(({ folder }) => [`${folder}/generated`, `${folder}/src/generated`]);
  for (const path of [...tracked, ...generated].filter((one) => existsSync(join(root, one)))) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  mkdirSync(join(copy, 'node_modules/@turnwise'), { recursive: true });
  for (const name of readdirSync(join(root, 'node_modules')).filter((one) => one !== '@turnwise')) {
    symlinkSync(join(root, 'node_modules', name), join(copy, 'node_modules', name));
  }
  for (const { folder, manifest } of workspaces())
    symlinkSync(join(copy, folder), join(copy, 'node_modules', manifest.name));
  execFileSync('git', ['init', '--quiet'], { cwd: copy });
  return copy;
}

test('a new field in a spec reaches the SDK, the stubs and the suite with one command', async () => {
  const copy = copyCheckout();
  const spec = join(copy, 'specs/soat/components/schemas/conversations.yaml');
  const field = '  properties:\n    shelf_mark:\n      type: string\n      description: Where it is kept.\n';
  writeFileSync(spec, readFileSync(spec, 'utf8').replace('  properties:\n', field));
  const outputs = [
    'sdk/src/generated/soat/types.gen.ts',
    'sdk/src/generated/soat/zod.gen.ts',
    'domain/src/generated/soat/types.gen.ts',
    'domain/src/generated/soat/routes.ts',
    'server/src/generated/bundles.ts',
    'conformance/src/generated/contracts.ts',
  ];
  const withField = () =>
    outputs.filter((path) => readFileSync(join(copy, 'packages', path), 'utf8').includes('shelf_mark'));

  expect(withField()).toEqual([]);
  await promisify(execFile)('npm', ['run', 'generate'], { cwd: copy });
  expect(withField()).toEqual(outputs);
});
