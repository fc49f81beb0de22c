// The fault benchmark. README.md has the method.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { median } from '../figures.ts';
import { loadCatalogues } from './catalogues.ts';
import type { Catalogue } from './fault.ts';
import type { Job, Result } from './worker.ts';

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    api: { type: 'string', multiple: true },
    seeds: { type: 'string', default: '3' },
    jobs: { type: 'string', default: '2' },
    json: { type: 'string' },
  },
});

const catalogues = await loadCatalogues(flags.api);
const seeds = Array.from({ length: Number(flags.seeds) }, (_, index) => index + 1);
const chosen = (id: string): boolean => filters.length === 0 || filters.some((filter) => id.includes(filter));
const queue: Job[] = seeds.flatMap((seed) =>
  catalogues.flatMap(({ api, faults, variants, together }) => [
    ...[...faults, ...variants].filter(({ id }) => chosen(id)).map(({ id }) => ({ api, ids: [id], seed })),
    ...(chosen('together') ? [{ api, ids: together, seed }] : []),
  ]),
);

const isVariant = ({ api, ids }: Job): boolean =>
  catalogues.some((one) => one.api === api && one.variants.some(({ id }) => id === ids[0]));

function isGood(result: Result): boolean {
  if (isVariant(result)) return result.errors.length === 0 && !result.failure;
  return (
    !result.steps.includes(null) && (result.ids.length === 1 || result.errors.length + result.warnings.length <= 15)
  );
}

function line(result: Result): string {
  const { api, ids, seed, steps, errors, warnings, failure } = result;
  const missed = ids.filter((_, index) => steps[index] === null);
  const detail = isVariant(result)
    ? 'legal'
    : ids.length > 1
      ? `${ids.length - missed.length} found ${missed.join(' ')}`
      : `${steps[0] ?? 'no'} steps`;
  const findings = [...errors, ...warnings.map((id) => `(${id})`)].join(' ').replaceAll(`${api}/`, '');
  return `${isGood(result) ? 'ok  ' : 'FAIL'} ${api} ${ids.length > 1 ? 'together' : ids[0]} seed ${seed}: ${detail}  ${findings} ${failure ?? ''}`;
}

const results: Result[] = [];
await Promise.all(
  Array.from({ length: Number(flags.jobs) }, async () => {
    const worker = fork(new URL('worker.ts', import.meta.url));
    for (let job = queue.shift(); job; job = queue.shift()) {
      worker.send(job);
      const [result] = (await once(worker, 'message')) as [Result];
      results.push(result);
      console.error(line(result));
    }
    worker.kill();
  }),
);

function row(name: string, apis: Catalogue['api'][]): string {
  const runs = results.filter(({ api }) => apis.includes(api));
  const faults = runs.filter((run) => run.ids.length === 1 && !isVariant(run));
  const together = runs.filter(({ ids }) => ids.length > 1);
  const share = (list: Result[]): string => {
    const ids = (some: Result[]): number => new Set(some.map((run) => `${run.api} ${run.ids}`)).size;
    return `${ids(list) - ids(list.filter((run) => !isGood(run)))} of ${ids(list)}`;
  };
  const findings = ({ errors, warnings }: Result): number => errors.length + warnings.length;
  const fewestFound = Math.min(...together.map(({ steps }) => steps.filter((count) => count !== null).length));
  const cells = [
    name,
    share(faults),
    median(faults.flatMap(({ steps }) => steps[0] ?? [])) || '',
    median(faults.map(findings)) || '',
    share(runs.filter(isVariant)),
    together.length > 0 ? `${fewestFound} in ${Math.max(...together.map(findings))}` : '',
    Math.max(...runs.map(({ requests }) => requests)),
  ];
  return `| ${cells.join(' | ')} |`;
}

console.log(
  '| API | Faults found on every seed | Median steps | Median findings | Variants with no error | Ten at once: found, in findings | Most requests |',
);
console.log('| --- | --- | --- | --- | --- | --- | --- |');
for (const { api } of catalogues) if (results.some((run) => run.api === api)) console.log(row(api, [api]));
console.log(
  row(
    'all',
    catalogues.map(({ api }) => api),
  ),
);
if (flags.json) writeFileSync(flags.json, JSON.stringify(results));
process.exitCode = results.every(isGood) ? 0 : 1;
