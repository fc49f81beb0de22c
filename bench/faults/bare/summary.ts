import { BARE } from '../cases.ts';
import type { Result } from '../run-case.ts';
import { vendorFolder } from './config.ts';

const namesOf = (runs: Result[]): string[] => [...new Set(runs.map(({ name }) => name.slice(BARE.length)))].sort();

/** An API's faults that were run, and those of them that some seed missed. */
function faultsOf(api: string, runs: Result[]): { all: string[]; missed: string[] } {
  const faults = runs.filter((run) => run.api === api && run.bare?.deployed === 'fault');
  return { all: namesOf(faults), missed: namesOf(faults.filter(({ bare }) => !bare?.found)) };
}

/** The one target for faults: with no pack, a run finds at least half of SOAT's. */
export function findsEnough(runs: Result[]): boolean {
  const { all, missed } = faultsOf('soat', runs);
  return 2 * missed.length <= all.length;
}

/** What follows the table of the part `bare`. */
export function bareNotes(runs: Result[]): string {
  const misses = [...new Set(runs.map(({ api }) => api))].sort().flatMap((api) => {
    const { missed } = faultsOf(api, runs);
    return missed.length > 0 ? `Missed on ${api}: ${missed.join(', ')}` : [];
  });
  return [`The documents were ${vendorFolder ? "the vendors' own" : 'our contracts'}.`, ...misses].join('\n\n');
}
