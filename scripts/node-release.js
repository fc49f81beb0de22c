import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './workspaces.js';

/** The folder of conda-forge's build of a major version of Node. It is fetched once, into node_modules/.cache. */
export function nodeRelease(major) {
  const release = join(root, 'node_modules/.cache', `node-${major}`, 'release');
  if (existsSync(join(release, 'bin/node'))) return release;
  mkdirSync(dirname(release), { recursive: true });
  const flags = ['--yes', '--quiet', '--prefix', release, '--override-channels', '-c', 'conda-forge'];
  if (spawnSync('micromamba', ['create', ...flags, `nodejs=${major}`], { stdio: [0, 2, 2] }).status === 0)
    return release;
  console.error(
    `micromamba could not install Node ${major}. Install micromamba, or run this under your own Node ${major}.`,
  );
  process.exit(2);
}
