import { allGaps } from './gaps.ts';
import type { Report } from './report.ts';
import { allRules, inState } from './rule-states.ts';
import { count, sortFindings } from './wording.ts';

const WORDS = { passed: 'Passed', failed: 'Failed', incomplete: 'Incomplete' };
export const EXIT_CODES = { passed: 0, failed: 1, incomplete: 2 };

/** False for the report that stands in for a run which could not start, or did not end. */
export function hasResults({ apis }: Report): boolean {
  return Object.keys(apis).length > 0;
}

/** The verdict as a word, and the sentence that accounts for it. */
export function describeVerdict(report: Report): { word: string; why: string } {
  const { verdict, findings, fixed = [] } = report;
  const word = WORDS[verdict];
  if (!hasResults(report)) return { word, why: 'the run has no results.' };
  const { errors, warnings, accepted } = sortFindings(findings);
  const rules = allRules(report);
  const parts = [
    verdict === 'incomplete' && 'too little was checked for a verdict',
    errors.length > 0 && count(errors.length, 'error'),
    fixed.length > 0 && `${count(fixed.length, 'fixed finding')} still in the baseline`,
    warnings.length > 0 && `${count(warnings.length, 'warning')}${report.strict ? ' under --strict' : ''}`,
    accepted.length > 0 && count(accepted.length, 'accepted finding'),
    findings.length === 0 && verdict === 'passed' && 'no findings',
    `${count(inState(rules, 'passed').length, 'rule')} passed`,
    ...(['undecided', 'blocked', 'skipped'] as const).map((state) => {
      const { length } = inState(rules, state);
      return length > 0 && `${length} ${state}`;
    }),
  ];
  const alsoIncomplete = verdict === 'failed' && allGaps(report).length > 0 ? ' Not everything was checked.' : '';
  return { word, why: `${parts.filter(Boolean).join(', ')}.${alsoIncomplete}` };
}

/** What it took, and what is needed to repeat it: the seed, and the versions of the tool and the contracts. */
export function describeRun(report: Report): string {
  const { seed, requests, durationMs, toolVersion, apis, selection = {} } = report;
  const narrowed = [...(selection.rules ?? []), ...(selection.operations ?? [])];
  const parts = [
    report.recorded && `${count(requests, 'recorded request')} judged, none sent`,
    hasResults(report) &&
      !report.recorded &&
      `${count(requests, 'request')} in ${(durationMs / 1000).toFixed(1)} s, seed ${seed}`,
    narrowed.length > 0 && `only ${narrowed.join(' and ')}`,
    toolVersion && `Turnwise ${toolVersion}`,
    ...Object.entries(apis).map(
      ([name, { contractVersion }]) => contractVersion && `${name} contract ${contractVersion}`,
    ),
  ];
  return parts.filter(Boolean).join(', ');
}

/** The line under the verdict of a page: when the run was, and `describeRun`. */
export function byline(report: Report): string {
  const when = `${report.startedAt.slice(0, 16).replace('T', ' ')} UTC`;
  return [when, describeRun(report), report.embedded && 'against the embedded reference server']
    .filter(Boolean)
    .join(' · ');
}
