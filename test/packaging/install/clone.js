import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/workspaces.js';
import { run, scratch } from './project.js';

/** A run that is short, and still starts the server, sends requests and writes the reports. */
export const SHORT_CHECK = ['--api', 'soat', '--rule', 'soat/tags', '--runs', '1'];

export const clone = join(scratch, 'clone');
let started;
let packed;

/** Clones the checkout and runs `npm start` there, once for all trials. Gives what it printed. */
export function startClone() {
  started ??= startAndBuild();
  return started;
}

async function startAndBuild() {
  await run(scratch, ['git', 'clone', '--quiet', root, clone]);
  const output = await run(clone, ['npm', 'start', '--', ...SHORT_CHECK]);
  assert.ok(!existsSync(join(clone, 'node_modules/better-sqlite3/build')), 'npm start compiled SQLite');
  // The trials have no compiler, so `serve` can only be seen to try.
  const refusal = await run(
    clone,
    ['node', 'bin/turnwise.js', 'serve', '--port', '0', '--db', join(scratch, 'a.db')],
    2,
  );
  assert.match(refusal, /Setting up SQLite.*--db memory/s);
  await run(clone, ['npm', 'run', 'prepare']);
  return output;
}

/** The path of a package's tarball, packed from the clone. */
export async function tarball(name) {
  packed ??= startClone().then(packAll);
  return join(scratch, (await packed).find((entry) => entry.name === name).filename);
}

async function packAll() {
  const options = ['--json', '--ignore-scripts', '--pack-destination', scratch];
  return Object.values(
    JSON.parse(await run(clone, ['npm', 'pack', '--workspaces', '--include-workspace-root', ...options])),
  );
}
