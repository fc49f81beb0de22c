import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';

const NOBODY = 65534;
const START_MS = 600_000;
// Gitea refuses to run as root, and neither server has any use for it.
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

/** Gives the path of a program, and installs it from conda-forge the first time. */
export async function install(program: string, packages: string[]): Promise<string> {
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs a benchmark
  const prefix = join(process.env.TURNWISE_REAL_SERVERS ?? join(tmpdir(), 'turnwise-real-servers'), program);
  const path = join(prefix, 'bin', program);
  if (existsSync(path)) return path;
  console.error(`Installing ${packages.join(' ')} in ${prefix}…`);
  const args = ['create', '-y', '-q', '-p', prefix, '--override-channels', '-c', 'conda-forge', ...packages];
  await promisify(execFile)('micromamba', args).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOENT' ? new Error('The real servers come from conda-forge. Install micromamba.') : cause;
  });
  return path;
}

/** An empty home folder, and the programs that run in it. */
export function createHome(program: string, variables: Record<string, string> = {}) {
  const home = mkdtempSync(join(tmpdir(), 'turnwise-real-'));
  if (user) chownSync(home, user.uid, user.gid);
  const PATH = `${join(program, '..')}:/usr/local/bin:/usr/bin:/bin`;
  const options = { cwd: home, env: { PATH, HOME: home, USER: 'turnwise', ...variables }, ...user };

  return {
    home,
    write(name: string, text: string): void {
      writeFileSync(join(home, name), text);
      if (user) chownSync(join(home, name), user.uid, user.gid);
    },
    run: async (args: string[]) => (await promisify(execFile)(program, args, options)).stdout.trim(),

    /** Resolves, once the URL answers, to a function that stops the server and removes its home. */
    async serve(args: string[], url: string): Promise<() => Promise<void>> {
      // In a group of its own, so that its children stop with it.
      const child = spawn(program, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
      const exit = once(child, 'exit');
      let output = '';
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (data) => (output = (output + data).slice(-4000)));
      const isRunning = () => child.exitCode === null && child.signalCode === null;
      const kill = () => void (isRunning() && child.pid && process.kill(-child.pid, 'SIGKILL'));
      process.once('exit', kill);
      const stop = async () => {
        kill();
        await exit;
        rmSync(home, { recursive: true, force: true, maxRetries: 3 });
      };

      for (const end = Date.now() + START_MS; !(await fetch(url).catch(() => undefined)); await delay(250)) {
        if (isRunning() && Date.now() < end) continue;
        await stop();
        throw new Error(`${program} did not start:\n${output}`);
      }
      return stop;
    },
  };
}
