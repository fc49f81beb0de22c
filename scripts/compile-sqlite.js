// Builds better-sqlite3's native module, unless it loads already. Exits with 0 if it loads afterwards.
// `npm start` leaves this out, so the server runs it when it first opens a SQLite file in a checkout.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { root } from './workspaces.js';

const POLL_MS = 500;
// Two builds in one folder would spoil each other.
const lock = join(root, 'node_modules/.turnwise-sqlite.lock');

const loads = () =>
  spawnSync(process.execPath, ['-e', 'require("better-sqlite3")(":memory:")'], { cwd: root }).status === 0;

function takeLock() {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    if (isAbandoned()) rmSync(lock, { force: true });
    return false;
  }
}

function isAbandoned() {
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

if (!loads()) {
  console.error('Setting up SQLite. This happens once, and may take two minutes…');
  while (!takeLock()) await delay(POLL_MS);
  const options = { cwd: root, env: { ...process.env, JOBS: 'max' }, shell: true, stdio: ['ignore', 2, 2] };
  if (!loads()) spawnSync('npm rebuild better-sqlite3 --prefix .', options);
  rmSync(lock, { force: true });
  process.exitCode = loads() ? 0 : 1;
}
