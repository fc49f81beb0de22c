import manifest from '../../package.json' with { type: 'json' };
import { applyBaseline } from '../baseline/apply.ts';
import type { Baseline } from '../baseline/schema.ts';
import { curlLines } from './curl.ts';
import type { Finding, Gap, Report } from './report.ts';

/** Turns what a run found into what its user gets: with `curl` lines, and judged against the baseline. */
export function finishReport(report: Report, baseline?: Baseline): Report {
  const findings = report.findings.map((finding) => finishFinding(finding, report.apis[finding.api]?.url ?? ''));
  const finished = { ...report, toolVersion: manifest.version, findings };
  return baseline ? applyBaseline(finished, baseline) : finished;
}

export function finishFinding(finding: Finding, url: string): Finding {
  return { ...finding, curl: curlLines(finding.steps, url) };
}

/** The report of a run that has no results, and why. */
export function emptyReport({ cause, remedy }: Omit<Gap, 'rules'>): Report {
  return finishReport({
    formatVersion: 1,
    verdict: 'incomplete',
    seed: 0,
    startedAt: new Date().toISOString(),
    durationMs: 0,
    requests: 0,
    apis: {},
    findings: [],
    gaps: [{ cause, remedy, rules: [] }],
  });
}
