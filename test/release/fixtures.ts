import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { ApiName } from '@turnwise/conformance';
import { loadCatalogues } from '../../bench/faults/catalogues.ts';
import { type Deployment, deploy } from '../../bench/faults/deploy.ts';

/** The path of a file that the release made. */
export const fixture = (name: string): string => fileURLToPath(new URL(`0.1.0/${name}`, import.meta.url));

export const readFixture = (name: string): any => JSON.parse(readFileSync(fixture(name), 'utf8'));

/** A reference server with the benchmark's faults and crashes of these ids. Some of the release's faults are now legal variants. */
export async function deployFaults(api: ApiName, ids: string[]): Promise<Deployment> {
  const known = (await loadCatalogues([api])).flatMap(({ faults, crashes, variants }) => [
    ...faults,
    ...crashes,
    ...variants,
  ]);
  const faults = ids.map((id) => {
    const fault = known.find((one) => one.id === id);
    if (!fault) throw new Error(`The release's fixtures need the fault ${id} of ${api}, which has left the benchmark.`);
    return fault;
  });
  return deploy(api, faults);
}
