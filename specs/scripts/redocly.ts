import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const cli = createRequire(import.meta.url).resolve('@redocly/cli/bin/cli.js');

/** Runs the Redocly CLI offline. It prints nothing, and its output becomes the error if it fails. */
export function redocly(command: 'bundle' | 'lint', config: string, args: readonly string[]): void {
  const options = ['--config', config, '--lint-config', 'error'];
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [cli, command, ...args, ...options], {
    encoding: 'utf8',
    env: { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' },
  });
  if (status !== 0) throw new Error(`redocly ${command} failed.\n${stdout}${stderr}`, { cause: error });
}
