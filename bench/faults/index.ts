// The fault benchmark. README.md has the method.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { apis } from '@turnwise/specs';
import { bareNotes, findsEnough } from './bare/summary.ts';
import { type Case, casesOf, isSampled, parts } from './cases.ts';
import { loadCatalogues } from './catalogues.ts';
import type { Job, Result } from './run-case.ts';
import { line, table } from './tables.ts';

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    api: { type: 'string', multiple: true },
    part: { type: 'string', multiple: true },
    seeds: { type: 'string', default: '3' },
    from: { type: 'string', default: '1' },
    seed: { type: 'string' },
    all: { type: 'boolean', default: false },
    list: { type: 'boolean', default: false },
    // A run spends about half of its time waiting by the clock.
    jobs: { type: 'string', default: String(2 * availableParallelism()) },
    json: { type: 'string' },
    reports: { type: 'string' },
  },
});

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function chosen<Name extends string>(flag: 'api' | 'part', known: readonly Name[]): Name[] {
  const names = flags[flag]?.flatMap((value) => value.split(',')) ?? known;
  const unknown = names.find((name) => !known.some((one) => one === name));
  if (unknown !== undefined) stop(`There is no ${flag} "${unknown}". Use ${known.join(', ')}.`);
  return known.filter((name) => names.includes(name));
}

function count(flag: 'seed' | 'seeds' | 'from' | 'jobs'): number {
  if (!/^[1-9]\d*$/.test(flags[flag] ?? '')) stop(`--${flag} takes a whole number from 1 up.`);
  return Number(flags[flag]);
}

const chosenParts = chosen('part', parts).filter((part) => flags.part || part !== 'bare');
const firstSeed = count(flags.seed === undefined ? 'from' : 'seed');
const seeds = Array.from({ length: flags.seed === undefined ? count('seeds') : 1 }, (_, index) => firstSeed + index);
const isNamed = ({ name }: Case): boolean => filters.some((filter) => name.includes(filter));
const isChosen = (one: Case): boolean =>
  chosenParts.includes(one.part) && (filters.length > 0 ? isNamed(one) : flags.all || isSampled(one, firstSeed));

const catalogues = await loadCatalogues(chosen('api', apis));
const cases = seeds.flatMap((seed) => catalogues.flatMap((catalogue) => casesOf(catalogue, seed))).filter(isChosen);
if (cases.length === 0) stop('No case matches these flags and names. --all --list shows every case.');
if (flags.list) {
  console.log(cases.map(({ part, api, name, seed }) => `${part} ${api} ${name} seed ${seed}`).join('\n'));
}
const queue: Job[] = flags.list
  ? []
  : cases.map(({ part, api, name, seed }) => ({ part, api, name, seed, reports: flags.reports }));

const results: Result[] = [];
await Promise.all(
  Array.from({ length: Math.min(count('jobs'), queue.length) }, async () => {
    const worker = fork(new URL('worker.ts', import.meta.url));
    for (let job = queue.shift(); job; job = queue.shift()) {
      const { api, name, seed } = job;
      const died = (): never => stop(`The worker died on ${api} ${name}, seed ${seed}.`);
      worker.once('exit', died).send(job);
      const [result] = (await once(worker, 'message')) as [Result];
      worker.off('exit', died);
      results.push(result);
      console.error(line(result));
    }
    worker.kill();
  }),
);

for (const part of parts) {
  const runs = results.filter((result) => result.part === part);
  if (runs.length > 0) console.log(`\n${table(part, runs)}`);
}
const bare = results.filter(({ part }) => part === 'bare');
if (bare.length > 0) console.log(`\n${bareNotes(bare)}`);
const tooFew = filters.length === 0 && !findsEnough(bare);
if (tooFew) console.log("\nFAIL With no pack, fewer than half of SOAT's faults were found.");
if (flags.json) writeFileSync(flags.json, JSON.stringify(results));
process.exitCode = !tooFew && results.every(({ problems }) => problems.length === 0) ? 0 : 1;
