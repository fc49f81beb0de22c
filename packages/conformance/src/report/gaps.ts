import type { ApiReport, Gap, Report } from './report.ts';
import { allRules, inState } from './rule-states.ts';

/** An API's gaps. A report of an earlier release has only their text. */
export function gapsOf({ gaps = [], incomplete }: ApiReport): Gap[] {
  return gaps.length === 0 && incomplete ? [{ cause: incomplete, remedy: '', rules: [] }] : gaps;
}

/** Every gap of a run, each with its API if it has one. */
export function allGaps({ apis, gaps = [] }: Report): (Gap & { api?: string })[] {
  return [...gaps, ...Object.entries(apis).flatMap(([api, result]) => gapsOf(result).map((gap) => ({ ...gap, api })))];
}

/** Whether the run checked all that it should have, whatever it found. */
export function isComplete(report: Report): boolean {
  const undecided = inState(allRules(report), 'undecided');
  return report.verdict !== 'incomplete' && allGaps(report).length === 0 && undecided.length === 0;
}

export function describeGap({ api, cause, remedy }: Gap & { api?: string }): string {
  return `${api ? `${api}: ` : ''}${cause} ${remedy}`.trim();
}

/** The report with one more gap, under its API if the run checked that. The verdict is left to the caller. */
export function withGap(report: Report, name: string, gap: Gap): Report {
  const api = report.apis[name];
  if (!api) return { ...report, gaps: [...(report.gaps ?? []), gap] };
  const gaps = [...gapsOf(api), gap];
  return { ...report, apis: { ...report.apis, [name]: { ...api, gaps, incomplete: gaps.map(describeGap).join(' ') } } };
}
