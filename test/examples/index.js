// Tests examples/chat-app and examples/recipes from packed tarballs. The last line is "N passed, N failed".
//   chat-app | recipes   only that one
//   --all-seeds          the app on all three seeds of the varied mock, in place of one for each vendor
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installPacked } from '../../scripts/install-example.js';
import { copyExample, run } from './project.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { 'all-seeds': { type: 'boolean' } } });
const QUICK = ['*-plain', 'elva-seed-1', 'soat-seed-2', 'domus-seed-3'].map((name) => `--project="${name}"`);
const COMMANDS = {
  'chat-app': [`npm test -- --workers=2 ${values['all-seeds'] ? '' : QUICK.join(' ')}`, 'npm run typecheck'],
  recipes: ['vitest', 'jest', 'jest-commonjs', 'playwright'].map((tool) => `npm run test:${tool}`),
};

const names = positionals.length > 0 ? positionals : Object.keys(COMMANDS);
if (names.some((name) => !Object.hasOwn(COMMANDS, name))) {
  console.error(`Name an example: ${Object.keys(COMMANDS).join(' or ')}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'turnwise-examples-'));
const count = { passed: 0, failed: 0 };

async function test(name, folder) {
  for (const command of COMMANDS[name]) {
    const start = Date.now();
    const { status, output } = await run(folder, command);
    // Each runner's summary ends with its count of tests. A type check counts as one.
    const passed = Number([...output.matchAll(/(\d+) passed/g)].at(-1)?.[1] ?? 1);
    if (status === 0) count.passed += passed;
    else count.failed++;
    const seconds = Math.round((Date.now() - start) / 1000);
    console.log(`${status === 0 ? `✓ ${passed}` : '✗'} ${name}: ${command} (${seconds} s)`);
    if (status !== 0) console.log(output.replace(/^/gm, '    '));
  }
}

const folders = names.map((name) => copyExample(name, scratch));
await installPacked(folders);
await Promise.all(names.map((name, index) => test(name, folders[index])));
if (count.failed === 0) rmSync(scratch, { recursive: true });
else console.log(`The projects are kept in ${scratch}`);
console.log(`${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed === 0 ? 0 : 1;
