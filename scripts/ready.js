// Installs and builds whatever is missing or stale. Standard output is left to the command that follows.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const env = {
  ...process.env,
  DO_NOT_TRACK: '1',
  REDOCLY_TELEMETRY: 'off',
  REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
};

function run(what, command) {
  process.stderr.write(`${what}…\n`);
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) {
    process.stderr.write(`"${command}" failed. Fix the error above, then run the command again.\n`);
    process.exit(2);
  }
}

const stamp = `${root}node_modules/.turnwise-installed`;
const wanted = createHash('sha256')
  .update(readFileSync(`${root}package-lock.json`))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  run('Installing dependencies', 'npm install --include=dev --no-save');
  writeFileSync(stamp, wanted);
}
run('Building', 'npx --no turbo run build --output-logs=errors-only');
