// How long `turnwise --version` takes, against an empty Node script.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inTurns, median, note, ratioOf, timed, verdict } from '../figures.ts';

// Node reads extra certificates as it starts. That would add the same time to both sides, and flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const timing = (script: string, ...args: string[]) =>
  timed(() => {
    const path = fileURLToPath(new URL(script, import.meta.url));
    const { status } = spawnSync(process.execPath, [path, ...args], { env });
    if (status !== 0) throw new Error(`${script} exited ${status}.`);
  });

const { version, empty } = await inTurns(21, {
  version: timing('../../bin/turnwise.js', '--version'),
  empty: timing('empty.js'),
});
note('Milliseconds', `--version ${median(version).toFixed(0)}, empty script ${median(empty).toFixed(0)}`);
verdict('--version to empty', ratioOf(version, empty), 'times', 'at most', 2);
