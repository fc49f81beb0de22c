import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/workspaces.js';

/** Runs one of `programs/` in a project. With `scope`, it imports `turnwise/sdk` in place of `@turnwise/sdk`. */
export async function runProgram(project, name, scope = '@turnwise/') {
  const source = readFileSync(new URL(`programs/${name}`, import.meta.url), 'utf8');
  writeFileSync(join(project.folder, name), source.replaceAll('@turnwise/', scope));
  await project.expectOnEachNode(['node', name], /^ok$/m);
}

/** Compiles an import of each entry, and the packages' own declarations with it, with only Node's types at hand. */
export async function checkTypes(project, entries) {
  const imports = entries.map((entry, index) => `export * as entry${index} from '${entry}';\n`);
  writeFileSync(join(project.folder, 'entries.ts'), imports.join(''));
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', '--skipDefaultLibCheck'];
  const typeRoots = ['--typeRoots', join(root, 'node_modules/@types')];
  await project.run(['node', join(root, 'node_modules/typescript/bin/tsc'), ...options, ...typeRoots, 'entries.ts']);
}
