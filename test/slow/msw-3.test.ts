import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installPacked } from '../../scripts/install-example.js';
import { readManifest, root } from '../../scripts/workspaces.js';
import { run } from '../examples/project.js';

/** MSW 3 needs Node 22. Under an older one, this takes conda-forge's. */
async function newerNode(folder: string): Promise<string> {
  if (Number.parseInt(process.versions.node, 10) >= 22) return process.execPath;
  const created = await run(
    folder,
    'micromamba create --yes --prefix ./node --override-channels -c conda-forge nodejs=24',
  );
  expect(created.status, `Install micromamba, or use Node 22 or later.\n${created.output}`).toBe(0);
  return join(folder, 'node/bin/node');
}

test('the packed mock passes its own tests with MSW 3', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-msw-3-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  for (const path of ['packages/mock/test', 'docs']) cpSync(join(root, path), join(folder, path), { recursive: true });
  const { vitest, jsdom } = readManifest('.').devDependencies;
  const [node] = await Promise.all([
    newerNode(folder),
    installPacked([folder], ['msw@3', `vitest@${vitest}`, `jsdom@${jsdom}`]),
  ]);

  // The faults' tests import a private package. A socket may join the chunks of events that have no pause between them.
  // A socket that is cut also loses the events that a late reader has yet to read.
  // MSW 3 itself fails on jsdom's AbortSignal, and a packed module cannot be reset to warn again.
  const leftOut =
    '--exclude "**/faults.test.ts" -t "^(?!.*(a chunk of its own|drops after [12]|own AbortSignal|warn once))"';
  const vitestRun = `node_modules/vitest/vitest.mjs run --dir packages --testTimeout 30000 ${leftOut}`;
  const { status, output } = await run(folder, `"${node}" ${vitestRun}`);
  expect(status, output).toBe(0);
});
