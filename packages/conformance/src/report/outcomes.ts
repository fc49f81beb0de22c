import { ruleOf } from '../baseline/compare.ts';
import type { Report, RuleResult } from './report.ts';
import { formatFinding } from './terminal/finding.ts';
import { plain } from './terminal/style.ts';
import { FIXED_REMEDY, sortFindings } from './wording.ts';

/** A rule's result as a test runner would put it. */
export interface TestOutcome {
  status: 'passed' | 'failed' | 'skipped';
  /** One line on why it failed or was skipped. */
  summary: string;
  /** Its findings in full, warnings included. */
  details: string;
}

export function testOutcome(rule: RuleResult, report: Report): TestOutcome {
  const { errors, warnings, accepted } = sortFindings(report.findings.filter((finding) => finding.rule === rule.id));
  const fixed = (report.fixed ?? []).filter((id) => ruleOf(id) === rule.id).map((id) => `${id}: ${FIXED_REMEDY}`);
  const details = [...[...errors, ...warnings].map((finding) => formatFinding(finding, plain)), ...fixed].join('\n\n');
  const failure = errors[0]?.message ?? fixed[0];
  if (failure !== undefined) return { status: 'failed', summary: failure, details };
  // A broken promise is never shown as passed.
  if (accepted[0]) return { status: 'skipped', summary: `Accepted by the baseline: ${accepted[0].accepted}`, details };
  return { status: rule.status === 'skipped' ? 'skipped' : 'passed', summary: rule.reason ?? '', details };
}

/** The name of the one test that is not a rule. It keeps a run that checked too little from looking green. */
export const COMPLETE = 'The run checked enough for a verdict.';
