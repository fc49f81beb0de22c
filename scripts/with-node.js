// Runs a script under another major version of Node: node scripts/with-node.js 24 FILE [ARGS...]
// conda-forge's build of that Node, and a better-sqlite3 built for it, are kept in node_modules/.cache.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { nodeRelease } from './node-release.js';
import { readManifest } from './workspaces.js';

const [major, ...args] = process.argv.slice(2);
if (!/^\d+$/.test(major ?? '') || args.length === 0) {
  console.error('Usage: node scripts/with-node.js MAJOR FILE [ARGS...]');
  process.exit(2);
}

const release = nodeRelease(major);
const home = dirname(release);
const node = join(release, 'bin/node');
const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
const preload = join(home, 'preload.cjs');

if (!existsSync(preload)) {
  const dependencies = { 'better-sqlite3': readManifest('node_modules/better-sqlite3').version };
  writeFileSync(join(home, 'package.json'), JSON.stringify({ dependencies, allowScripts: { 'better-sqlite3': true } }));
  const npm = (words, options) =>
    execFileSync('npm', [...words, '--prefix', home], { cwd: home, stdio: [0, 2, 2], ...options });
  npm(['install', '--ignore-scripts']);
  npm(['rebuild', 'better-sqlite3'], { env: { ...env, npm_config_nodedir: release, JOBS: 'max' } });

  const binary = join(home, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node');
  writeFileSync(
    preload,
    `const { dlopen } = process;
process.dlopen = (module, file, ...flags) =>
  dlopen(module, file.endsWith('better_sqlite3.node') ? ${JSON.stringify(binary)} : file, ...flags);
`,
  );
}

// NODE_OPTIONS and PATH carry both to the processes that tests start.
env.NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preload)}`;
console.error(`Node ${execFileSync(node, ['--version'], { encoding: 'utf8' }).trim()}`);
process.exit(spawnSync(node, args, { env, stdio: 'inherit' }).status ?? 1);
