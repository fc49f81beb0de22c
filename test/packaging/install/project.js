import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { nodeRelease } from '../../../scripts/node-release.js';
import { flags } from './flags.js';

export const scratch = mkdtempSync(join(tmpdir(), 'turnwise-install-'));

// `npm run` adds the checkout's commands and settings, which a user's shell does not have.
const env = {
  // The fresh clone fills this cache, unless the caller names one. A git install finds its build's tasks there.
  TURBO_CACHE_DIR: join(scratch, 'turbo'),
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  NO_COLOR: '1',
  FORCE_COLOR: undefined,
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  // As on a machine with no compiler and no prebuilt binary. It also spares each trial two minutes.
  npm_config_build_from_source: 'true',
  CC: 'false',
  CXX: 'false',
};

const otherNodes = flags.node.map((major) => ({ major, PATH: join(nodeRelease(major), 'bin') + delimiter + env.PATH }));

/** Runs a program, and gives its standard output. Throws with all its output unless it exits with `expected`. */
export function run(cwd, [program, ...args], expected = 0, PATH = env.PATH) {
  return new Promise((resolve, reject) => {
    execFile(
      program,
      args,
      { cwd, env: { ...env, PATH }, maxBuffer: 2 ** 26, timeout: 900_000 },
      (error, stdout, stderr) => {
        const status = error ? (error.code ?? error.signal) : 0;
        if (status === expected) resolve(expected === 0 ? stdout : stdout + stderr);
        else reject(new Error(`${program} ${args.join(' ')} ended with ${status}\n${stdout}${stderr}`));
      },
    );
  });
}

/** An empty project with these packages installed. */
export async function createProject(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(folder, ['npm', 'install', ...packages]);
  const lock = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  return {
    folder,
    installed: Object.keys(lock.packages).flatMap((path) => path.split('node_modules/').slice(1).slice(-1)),
    run: (command, expected) => run(folder, command, expected),
    async expectOnEachNode(command, output) {
      assert.match(await run(folder, command), output);
      for (const { major, PATH } of otherNodes) {
        assert.match(await run(folder, ['node', '--version'], 0, PATH), new RegExp(`^v${major}\\.`));
        assert.match(await run(folder, command, 0, PATH), output);
      }
    },
  };
}
