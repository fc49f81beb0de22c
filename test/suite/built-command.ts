import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished, vi } from 'vitest';

const bin = fileURLToPath(new URL('../../bin/turnwise.js', import.meta.url));

/** The built `turnwise` command, in an empty folder for one test. */
export function builtCommand() {
  const cwd = mkdtempSync(join(tmpdir(), 'turnwise-suite-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  return {
    at: (name: string) => join(cwd, name),

    async run(...args: string[]): Promise<{ code: number; stdout: string; stderr: string }> {
      const result = await promisify(execFile)(process.execPath, [bin, ...args], { cwd }).catch((error) => error);
      return { code: result.code ?? 0, stdout: result.stdout, stderr: result.stderr };
    },

    start: (...args: string[]) => spawn(process.execPath, [bin, ...args], { cwd, stdio: 'ignore' }),

    /** Starts `serve`, and resolves to the function that stops it once the config is written. */
    async serve(config: string, ...args: string[]): Promise<() => Promise<unknown>> {
      const flags = ['serve', '--port', '0', '--write-config', config, ...args];
      const child = spawn(process.execPath, [bin, ...flags], { cwd, stdio: 'ignore' });
      const exit = once(child, 'exit');
      const stop = () => {
        child.kill();
        return exit;
      };
      onTestFinished(async () => void (await stop()));
      await vi.waitUntil(() => existsSync(join(cwd, config)), { timeout: 30_000 });
      return stop;
    },
  };
}
