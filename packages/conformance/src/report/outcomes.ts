import { headline } from './describe-finding.ts';
import { describeRun } from './describe-run.ts';
import { ruleOf, rulesOf } from './finding-names.ts';
import { allGaps, describeGap } from './gaps.ts';
import { noteSections } from './notes.ts';
import { versionSections } from './other-version.ts';
import type { Finding, Report, RuleResult } from './report.ts';
import { stateOf, whyNotRun } from './rule-states.ts';
import { formatFinding, titleLine } from './terminal/finding.ts';
import { formatSection } from './terminal/notes.ts';
import { plain } from './terminal/style.ts';
import { FIXED_REMEDY, inert, printable, sortFindings } from './wording.ts';

/** A result as a test runner would put it. An `undecided` test is neither green nor the server's fault. */
export interface TestOutcome {
  status: 'passed' | 'failed' | 'undecided' | 'skipped';
  /** One line on why it did not pass. */
  summary: string;
  /** Its findings in full, warnings included. */
  details: string;
}

/** The name of the one test that is not a rule. It keeps a run that checked too little from looking green. */
export const COMPLETE = 'The run checked enough for a verdict.';

export function testOutcome(rule: RuleResult, report: Report): TestOutcome {
  const isOwn = (finding: Finding): boolean => finding.rule === rule.id;
  const { errors, warnings, accepted } = sortFindings(report.findings.filter((one) => rulesOf(one).includes(rule.id)));
  const fixed = (report.fixed ?? []).filter((id) => ruleOf(id) === rule.id).map((id) => `${id}: ${FIXED_REMEDY}`);
  // A finding is told in full once, under its own rule.
  const told = [...errors, ...warnings].map((finding) =>
    isOwn(finding) ? formatFinding(finding, plain) : `The same cause as ${titleLine(finding, plain)}`,
  );
  const outcome = (status: TestOutcome['status'], summary = ''): TestOutcome => ({
    status,
    summary: inert(printable(summary)),
    details: inert([...told, ...fixed.map(printable)].join('\n\n')),
  });

  const error =
    errors.find((finding) => isOwn(finding) || rule.status !== 'warned') ?? (report.strict ? warnings[0] : undefined);
  if (error) return outcome('failed', headline(error));
  if (fixed[0]) return outcome('failed', fixed[0]);
  // A broken promise is never shown as passed.
  if (accepted[0]) return outcome('skipped', `Accepted by the baseline: ${accepted[0].accepted}`);
  const state = stateOf(rule);
  if (state === 'undecided') return outcome('undecided', `Undecided: ${whyNotRun(rule)}`);
  return state === 'skipped' || state === 'blocked' ? outcome('skipped', whyNotRun(rule)) : outcome('passed');
}

/** The result of the test named `COMPLETE`: one API's gaps, or without `api` those of the whole run. */
export function completeOutcome(report: Report, api?: string): TestOutcome {
  const gaps = allGaps(report).filter((gap) => gap.api === api);
  const notes = gaps.map((gap) => ({ text: describeGap(gap), ids: gap.rules }));
  if (notes.length === 0) return { status: 'passed', summary: '', details: '' };
  const summary = inert(printable(notes.map(({ text }) => text).join(' ')));
  return { status: 'failed', summary, details: inert(formatSection({ title: 'Not checked', notes }, plain)) };
}

/** The name of the test that comes first when failures look like those of another version. */
export const SAME_VERSION = 'The deployment has the version of the contract.';

export function versionOutcome({ otherVersions = [], verdict }: Report, api?: string): TestOutcome {
  const sections = versionSections({ otherVersions: otherVersions.filter((one) => one.api === (api ?? one.api)) });
  const details = inert(sections.map((section) => formatSection(section, plain)).join('\n\n'));
  return { status: details && verdict !== 'passed' ? 'failed' : 'passed', summary: sections[0]?.title ?? '', details };
}

/** What a test runner has no place for, as text: interference, leftovers, the versions and so on. */
export function runNotes(report: Report, api: string): string {
  const unseen = report.unseen?.filter(({ id }) => id.startsWith(`${api}/`));
  const own = {
    ...report,
    apis: Object.fromEntries(Object.entries(report.apis).filter(([name]) => name === api)),
    unseen,
  };
  const sections = noteSections(own).map((section) => formatSection(section, plain));
  return inert([...sections, printable(describeRun(own))].join('\n\n'));
}
