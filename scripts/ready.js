// Installs and builds whatever is missing or stale. Standard output is left to the command that follows.
//   --sources   only what running from source needs, and nothing once that exists
//   --prepare   as npm's `prepare`: trust the dependencies that npm has installed
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { refillDependencies, undoGlobalLink } from './global-git-install.js';
import { readManifest, root, workspaces } from './workspaces.js';

const mode = process.argv[2];
const globalFolder = mode === '--prepare' && undoGlobalLink(root, 'turnwise', process.env);

// A global or git install hands its own settings down, and they would send our install to the wrong place.
const OUTER_SETTINGS = /^npm_config_(global|location|prefix|local_prefix|omit|workspaces?|dry_run|json|force)$/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name))),
  DO_NOT_TRACK: '1',
  JOBS: 'max',
  REDOCLY_TELEMETRY: 'off',
  REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
};

function succeeds(what, command) {
  console.error(`${what}…`);
  const child = spawn(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  return new Promise((resolve) => child.on('close', (status) => resolve(status === 0)));
}

async function run(what, command) {
  if (await succeeds(what, command)) return;
  console.error(`"${command}" failed. Fix the error above, then run the command again.`);
  process.exit(2);
}

function turbo(what, task) {
  return run(what, `node node_modules/turbo/bin/turbo run ${task} --output-logs=errors-only`);
}

async function compileSqlite() {
  const loads = spawnSync(process.execPath, ['-e', 'require("better-sqlite3")(":memory:")'], { cwd: root });
  if (loads.status === 0) return;
  if (await succeeds('Setting up better-sqlite3, which may take two minutes', 'npm rebuild better-sqlite3')) return;
  console.error('Going on without SQLite, which only "turnwise serve --db FILE" and its tests need.');
}

function isGenerated({ folder, manifest }) {
  const outputs = ['generated', 'src/generated'];
  return !manifest.scripts?.generate || outputs.some((output) => existsSync(join(root, folder, output)));
}

// A native module fits one major version of Node, so that is part of what has been installed.
const stamp = join(root, 'node_modules/.turnwise-installed');
const wanted = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .update(process.versions.modules)
  .digest('hex');
const hasTools = existsSync(join(root, 'node_modules/turbo'));
const isInstalled = hasTools && (mode !== undefined || (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted));

// Without scripts, npm neither comes back here through `prepare` nor holds up the build for the native module.
if (!isInstalled) await run('Installing dependencies', 'npm install --include=dev --no-save --ignore-scripts');

if (mode === '--sources') {
  if (!workspaces().every(isGenerated)) await turbo('Generating', 'generate');
} else if (isInstalled || mode === '--prepare') {
  await turbo('Building', 'generate build');
} else {
  await Promise.all([turbo('Building', 'generate build'), compileSqlite()]);
  writeFileSync(stamp, wanted);
}

if (globalFolder) refillDependencies(globalFolder, readManifest('.'), env);
