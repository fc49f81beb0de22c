// How the time and memory of `turnwise plan` grow with a document. `--source` runs the command without a build.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { turnwiseCommand } from '../command-line.ts';
import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { documentOf } from './document.ts';

const PEAK = new URL('peak.js', import.meta.url).href;

const { values: flags } = parseArgs({
  options: { source: { type: 'boolean', default: false }, rounds: { type: 'string', default: '5' } },
});
const folder = mkdtempSync(join(tmpdir(), 'turnwise-bench-plan-'));
process.once('exit', () => rmSync(folder, { recursive: true }));

function planning(operations: number) {
  const { document, lastId } = documentOf(operations);
  const file = join(folder, `${operations}.json`);
  writeFileSync(file, JSON.stringify(document));
  const args = ['--import', PEAK, ...turnwiseCommand(flags.source), 'plan', '--spec', file, '--write', '--json'];
  return async () => {
    const start = performance.now();
    const { status, output } = spawnSync(process.execPath, args, { stdio: Array(4).fill('pipe'), maxBuffer: 2 ** 30 });
    const ms = performance.now() - start;
    const [, stdout, stderr, peak] = output.map(String);
    if (status !== 0) throw new Error(`The plan of ${operations} operations exited ${status}:\n${stderr}`);
    if (!stdout?.includes(lastId)) throw new Error(`The plan of ${operations} operations leaves out ${lastId}.`);
    return { ms, peakMb: Number.parseFloat(peak ?? '') };
  };
}

const sides = { 5: planning(5), 100: planning(100), 1000: planning(1000) };
const runs = await inTurns(Number(flags.rounds), sides as Record<string, (typeof sides)[5]>);
const times = (size: number): number[] => runs[size]?.map(({ ms }) => ms) ?? [];
const peak = (size: number): number => Math.max(...(runs[size]?.map(({ peakMb }) => peakMb) ?? []));

// The smallest document shows how much of each figure is the start of the command.
for (const size of [5, 100, 1000]) {
  note(`${size} operations`, `${median(times(size)).toFixed(0)} ms, ${peak(size).toFixed(0)} MB`);
}
verdict('1,000 operations to 100', ratioOf(times(1000), times(100)), 'times', 'at most', 10);
verdict('Peak memory', peak(1000), 'MB', 'at most', 500);
