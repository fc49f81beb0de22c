// Installs and builds whatever is missing or stale. Standard output is left to the command that follows.
//   (nothing)   every package with its types, and SQLite's native module
//   --command   only what the `turnwise` command needs to run, so that a first `npm start` is quick
//   --sources   only what running from source needs
//   --prepare   for npm's `prepare` and `prepack`: every package, with the dependencies that npm has installed
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { refillDependencies, undoGlobalLink } from './global-git-install.js';
import { readManifest, root } from './workspaces.js';

const mode = process.argv[2];
const globalFolder = mode === '--prepare' && undoGlobalLink(root, 'turnwise', process.env);

// A global or git install hands its own settings down, and they would send our install to the wrong place.
const OUTER_SETTINGS = /^npm_config_(global|location|prefix|local_prefix|omit|workspaces?|dry_run|json|force)$/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name))),
  DO_NOT_TRACK: '1',
  REDOCLY_TELEMETRY: 'off',
  REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
};

function succeeds(command, moreEnv) {
  const child = spawn(command, { cwd: root, env: { ...env, ...moreEnv }, shell: true, stdio: ['ignore', 2, 2] });
  return new Promise((resolve) => child.on('close', (status) => resolve(status === 0)));
}

async function run(what, command, moreEnv) {
  console.error(`${what}…`);
  if (await succeeds(command, moreEnv)) return;
  console.error(`"${command}" failed. Fix the error above, then run the command again.`);
  process.exit(2);
}

/** Turbo compares each task's inputs with its cache, so it alone decides what is stale. */
function turbo(what, tasks, moreEnv) {
  return run(what, `node node_modules/turbo/bin/turbo run ${tasks} --output-logs=errors-only`, moreEnv);
}

async function compileSqlite() {
  if (await succeeds('node scripts/compile-sqlite.js')) return;
  console.error('Going on without SQLite, which only "turnwise serve --db FILE" and its tests need.');
}

const has = (path) => existsSync(join(root, path));
const packagesIn = (lockfile) => (has(lockfile) ? JSON.parse(readFileSync(join(root, lockfile), 'utf8')).packages : {});

/** Whether npm's record of what it installed has all that the lockfile asks for. */
function matchesLockfile() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      !path.includes('node_modules/') ||
      (installed[path] ? installed[path].version === version : optional || devOptional),
  );
}

// Without scripts, npm neither comes back here through `prepare` nor compiles the native module.
if (!has('node_modules/turbo') || (mode !== '--prepare' && !matchesLockfile())) {
  await run('Installing dependencies', 'npm install --include=dev --no-save --ignore-scripts');
}

if (mode === '--sources') {
  await turbo('Generating', 'generate');
} else if (mode === '--command' && !has('packages/server/dist/index.d.ts')) {
  // Types take most of a build's time. A checkout that has them already keeps them, through the whole build below.
  await turbo('Building the command', 'build --filter=@turnwise/cli...', { TURNWISE_BUILD_TYPES: 'false' });
} else {
  await Promise.all([turbo('Building', 'generate build'), mode === undefined && compileSqlite()]);
}

if (globalFolder) refillDependencies(globalFolder, readManifest('.'), env);
