import { applyBaseline } from '../baseline/compare.ts';
import type { Baseline } from '../baseline/schema.ts';
import { curlLines } from './curl.ts';
import type { Report } from './report.ts';

/** Turns what a run found into what its user gets: with `curl` lines, and judged against the baseline. */
export function finishReport(report: Report, baseline?: Baseline): Report {
  const findings = report.findings.map((finding) => ({
    ...finding,
    curl: curlLines(finding.steps, report.apis[finding.api]?.url ?? ''),
  }));
  return baseline ? applyBaseline({ ...report, findings }, baseline) : { ...report, findings };
}
