import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/workspaces.js';

/** Adds and runs the first rule of docs/packs.md, in a project that has installed `turnwise`. */
export async function addFirstRule(project) {
  const page = readFileSync(join(root, 'docs/packs.md'), 'utf8');
  const [, file, code] = page.match(/<!-- file: (\S+) -->\n```ts\n([\s\S]*?)^```$/m);
  const [, command] = page.match(/<!-- trial: packs -->\n```sh\nnpx (.*)$/m);
  assert.ok(code.trimEnd().split('\n').length <= 15, 'The first rule has grown past 15 lines.');
  writeFileSync(join(project.folder, file), code);
  await project.expectOnEachNode(['npx', '--no', '--', ...command.split(' ')], /^Passed: no findings, 1 rule passed/m);
}
