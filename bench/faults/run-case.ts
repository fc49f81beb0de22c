import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '@turnwise/conformance';
import { type BareResult, measureBare } from './bare/measure-bare.ts';
import { type Case, casesOf } from './cases.ts';
import { loadCatalogues } from './catalogues.ts';
import { judge, type Problem } from './judge.ts';
import { findingsFor, measure } from './measure.ts';

export interface Job extends Pick<Case, 'part' | 'api' | 'name' | 'seed'> {
  /** A folder for the run's report. */
  reports?: string;
}

export interface Result extends Job {
  problems: Problem[];
  verdict: Report['verdict'];
  /** The fewest steps of a finding that shows the first fault. */
  steps?: number;
  errors: string[];
  warnings: string[];
  requests: number;
  seconds: number;
  /** For a case with a surrounding: whether it is lossless, and how many requests it acted on. */
  surrounding?: { lossless: boolean; lags?: boolean; acted: number };
  bare?: BareResult;
  /** What the run could not check, or why it did not start. */
  failure?: string;
}

const gapsOf = ({ apis }: Report): string =>
  Object.values(apis)
    .flatMap(
      ({ gaps, incomplete }) => gaps?.map(({ cause, rules }) => `[${rules.length} rules: ${cause}]`) ?? incomplete,
    )
    .join(' ');

/** Runs one case of the benchmark, and judges it. */
export async function runCase(job: Job): Promise<Result> {
  const { part, api, name, seed, reports } = job;
  const cases = (await loadCatalogues([api])).flatMap((catalogue) => casesOf(catalogue, seed));
  const chosen = cases.find((one) => one.part === part && one.name === name) as Case;
  const { faults, variant, surrounding } = chosen;
  const mutations = variant ? [variant] : faults;
  const [outcome, bare] =
    part === 'bare' ? await measureBare(chosen) : [await measure({ api, seed, surrounding, mutations })];
  const { report, acted } = outcome;
  if (report && reports) {
    mkdirSync(reports, { recursive: true });
    writeFileSync(join(reports, `${api}.${name}.${seed}.json`), JSON.stringify(report, null, 2));
  }

  const idsOf = (wanted: string): string[] =>
    (report?.findings ?? []).filter(({ severity }) => severity === wanted).map(({ id }) => id);
  const lengths = report && faults[0] ? findingsFor(faults[0], report).map(({ steps }) => steps.length) : [];
  return {
    ...job,
    problems: judge(chosen, outcome),
    verdict: report?.verdict ?? 'incomplete',
    steps: lengths.length > 0 ? Math.min(...lengths) : undefined,
    errors: idsOf('error'),
    warnings: idsOf('warning'),
    requests: report?.requests ?? 0,
    seconds: (report?.durationMs ?? 0) / 1000,
    surrounding: surrounding && { lossless: surrounding.lossless, lags: surrounding.lags, acted },
    bare,
    failure: outcome.report ? gapsOf(outcome.report) : `Did not start: ${outcome.refusal}`,
  };
}
