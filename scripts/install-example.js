// The examples with heavy dependencies are projects of their own, so that the root's install stays small.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './workspaces.js';

/** The environment without what `npm run` adds for the checkout, which would send npm back to it. */
export const exampleEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);

// On Windows npm is a batch file, which only a shell starts.
const shell = process.platform === 'win32';
const npm = (cwd, ...args) =>
  promisify(execFile)('npm', shell ? args.map((arg) => `"${arg}"`) : args, { cwd, env: exampleEnv, shell });

/** Packs the built SDK and mock, and installs them in each project beside what its lockfile and `extra` name. */
export async function installPacked(folders, extra = []) {
  const packs = mkdtempSync(join(tmpdir(), 'turnwise-packs-'));
  try {
    const packages = ['--workspace=@turnwise/sdk', '--workspace=@turnwise/mock'];
    const { stdout } = await npm(
      root,
      'pack',
      '--json',
      '--ignore-scripts',
      `--pack-destination=${packs}`,
      ...packages,
    );
    const tarballs = Object.values(JSON.parse(stdout)).map(({ filename }) => join(packs, filename));
    const install = ['install', '--no-save', '--ignore-scripts', '--prefer-offline', ...tarballs, ...extra];
    await Promise.all(folders.map((folder) => npm(folder, ...install)));
  } finally {
    rmSync(packs, { recursive: true });
  }
}
