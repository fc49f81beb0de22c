import { exec } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { exampleEnv } from '../../scripts/install-example.js';
import { root } from '../../scripts/workspaces.js';

const folders = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
const chromium = folders
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);
const env = { CHROMIUM: chromium, ...exampleEnv, PATH: folders.join(delimiter), NO_COLOR: '1', FORCE_COLOR: undefined };

/** A copy of an example outside the checkout, where nothing but its own dependencies can be found. */
export function copyExample(name, scratch) {
  const folder = join(scratch, name);
  const filter = (path) => !['node_modules', 'test-results'].includes(basename(path));
  cpSync(join(root, 'examples', name), folder, { recursive: true, filter });
  return folder;
}

/** Runs a command line, and resolves to its exit status and all that it printed. */
export function run(cwd, command) {
  return new Promise((resolve) => {
    exec(command, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? 1) : 0, output: stdout + stderr }),
    );
  });
}
