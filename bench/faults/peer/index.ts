// Specmatic on the faults of the benchmark. ../README.md has the method.
import { parseArgs } from 'node:util';
import { loadCatalogues } from '../catalogues.ts';
import { beyondClean, peerFailures } from './measure-peer.ts';
import { type Failure, installSpecmatic, VERSION } from './specmatic.ts';

/** Its values are random, so one clean run does not show all that it says of a correct server. */
const CLEAN_RUNS = 3;

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { api: { type: 'string', multiple: true }, jobs: { type: 'string', default: '2' } },
});

await installSpecmatic();
const rows: string[] = [];
for (const { api, faults } of await loadCatalogues(flags.api)) {
  const clean: Failure[] = [];
  for (let run = 0; run < CLEAN_RUNS; run++) clean.push(...(await peerFailures(api, [])));
  const chosen = faults.filter(({ id }) => filters.length === 0 || filters.some((filter) => id.includes(filter)));
  const queue = chosen.values();
  let found = 0;
  const work = async (): Promise<void> => {
    for (const fault of queue) {
      const [first] = beyondClean(api, fault, await peerFailures(api, [fault]), clean);
      console.error(`${first ? 'found ' : 'missed'} ${api} ${fault.id}  ${first?.signature ?? ''}`);
      if (first) found++;
    }
  };
  await Promise.all(Array.from({ length: Number(flags.jobs) }, work));
  const noise = new Set(clean.map(({ signature }) => signature)).size;
  rows.push(`| ${api} | ${found} of ${chosen.length} | ${noise} |`);
}
console.log(`| API | Faults found by Specmatic ${VERSION} | Kinds of failure on the clean server |`);
console.log(['| --- | --- | --- |', ...rows].join('\n'));
