import type { ApiName } from '@turnwise/conformance';
import type { Case } from '../cases.ts';
import type { Mutation } from '../fault.ts';
import { measure, type Outcome } from '../measure.ts';
import { stripConfig } from './config.ts';
import { foundAs, type Severity } from './credit.ts';

export interface BareResult {
  deployed: 'clean' | 'variant' | 'fault';
  /** How the fault was found, if it was. */
  found?: Severity;
  /** How many findings the clean run lacks. */
  beyondClean: number;
}

const run = (api: ApiName, seed: number, mutations: Mutation[]): Promise<Outcome> =>
  measure({ api, seed, mutations, adjust: (config) => stripConfig(api, config) });

const cleanRuns = new Map<string, Outcome>();

/** Runs the suite with no pack, and compares its findings with those on the clean server under the same seed. */
export async function measureBare({ api, seed, faults: [fault], variant }: Case): Promise<[Outcome, BareResult]> {
  const key = `${api} ${seed}`;
  const clean = cleanRuns.get(key) ?? (await run(api, seed, []));
  cleanRuns.set(key, clean);
  const mutation = fault ?? variant;
  const outcome = mutation && clean.report ? await run(api, seed, [mutation]) : clean;

  const deployed = fault ? 'fault' : variant ? 'variant' : 'clean';
  if (!outcome.report || !clean.report) return [outcome, { deployed, beyondClean: 0 }];
  const known = clean.report.findings.map(({ id }) => id);
  const beyondClean = outcome.report.findings.filter(({ id }) => !known.includes(id)).length;
  return [outcome, { deployed, beyondClean, found: fault && foundAs(api, fault, outcome.report, clean.report) }];
}
