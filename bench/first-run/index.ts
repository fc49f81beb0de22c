// A first `npm start` in a fresh clone of the committed state, against `npm ci --ignore-scripts` in another.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inTurns, median, note, ratioOf, timed, verdict } from '../figures.ts';

const ROUNDS = 3;
const INSTALL = 'npm ci --ignore-scripts';
const checkout = fileURLToPath(new URL('../..', import.meta.url));

// `npm run` adds the checkout's commands and settings, which a newcomer's shell does not have.
const { PATH = '', ...others } = process.env;
const env = {
  ...Object.fromEntries(
    Object.entries(others).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|TURBO_)/.test(name)),
  ),
  PATH: PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

async function inFreshClone(command: string): Promise<number> {
  const cwd = mkdtempSync(join(tmpdir(), 'turnwise-bench-'));
  try {
    execFileSync('git', ['clone', '--quiet', checkout, cwd]);
    const ms = await timed(() => execSync(command, { cwd, env, stdio: 'pipe' }))();
    if (existsSync(join(cwd, 'node_modules/better-sqlite3/build'))) throw new Error(`"${command}" compiled SQLite.`);
    return ms;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

// Fills npm's cache, so that neither side waits for the registry.
await inFreshClone(INSTALL);
const { install, start } = await inTurns(ROUNDS, {
  install: () => inFreshClone(INSTALL),
  start: () => inFreshClone('npm start'),
});

console.log('A first run, each in a fresh clone');
note(INSTALL, `${(median(install) / 1000).toFixed(1)} s`);
note('npm start', `${(median(start) / 1000).toFixed(1)} s`);
verdict('Against the install', ratioOf(start, install), 'times as long', 'at most', 3.5);
