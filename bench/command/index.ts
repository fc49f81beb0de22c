// How long `turnwise --version` takes, against an empty Node script.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inTurns, median, note, ratioOf, verdict } from '../server/figures.ts';

const timing =
  (script: string, ...args: string[]) =>
  async (): Promise<number> => {
    const start = performance.now();
    const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(script, import.meta.url)), ...args]);
    if (status !== 0) throw new Error(`${script} exited ${status}.`);
    return performance.now() - start;
  };

const { version, empty } = await inTurns(21, {
  version: timing('../../bin/turnwise.js', '--version'),
  empty: timing('empty.js'),
});
note('Milliseconds', `--version ${median(version).toFixed(0)}, empty script ${median(empty).toFixed(0)}`);
verdict('--version to empty', ratioOf(version, empty), 'times', 'at most', 2);
