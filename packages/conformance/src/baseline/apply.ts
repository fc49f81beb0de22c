import { nearest } from '@turnwise/files';
import { apiOf } from '../report/finding-names.ts';
import { isComplete, withGap } from '../report/gaps.ts';
import type { Finding, Report } from '../report/report.ts';
import { count, failing, groupBy } from '../report/wording.ts';
import { lostRules, whyNotFixed } from './absence.ts';
import { beyond, findingsOf } from './match.ts';
import type { Baseline, BaselineEntry } from './schema.ts';

/** The report with known findings accepted, fixed ones and lost rules listed, and the verdict that follows. */
export function applyBaseline(found: Report, baseline: Baseline): Report {
  const matches = baseline.findings.map((entry) => ({ entry, findings: findingsOf(entry, found) }));
  const absent = matches.filter(({ findings }) => findings.length === 0).map(({ entry }) => entry);
  const findings = found.findings.map((finding) => {
    const entries = matches.filter((match) => match.findings.includes(finding)).map(({ entry }) => entry);
    return judge(finding, entries, absent);
  });
  const report = withLostRules(found, baseline.rulesRun ?? []);
  const fates = absent.map((entry) => ({ id: entry.id, reason: whyNotFixed(entry, report) }));
  const fixed = fates.filter(({ reason }) => !reason).map(({ id }) => id);
  const unseen = fates.flatMap(({ id, reason }) => (reason ? [{ id, reason }] : []));

  const failed = fixed.length > 0 || failing({ ...report, findings }).length > 0;
  const verdict = failed ? 'failed' : isComplete(report) ? 'passed' : 'incomplete';
  return { ...report, verdict, findings, fixed, unseen };
}

function judge(finding: Finding, entries: BaselineEntry[], absent: BaselineEntry[]): Finding {
  if (entries.length === 0) {
    const ids = absent.map(({ id }) => id);
    const resembles = nearest(finding.id, ids);
    return resembles ? { ...finding, resembles } : finding;
  }
  const spread = beyond(finding, entries);
  return spread.length > 0 ? { ...finding, spread } : { ...finding, accepted: joinReasons(entries) };
}

export function joinReasons(entries: BaselineEntry[]): string {
  return [...new Set(entries.map(({ reason }) => reason))].join(' ');
}

/** The report with a gap for the rules that ran before and no longer do. The verdict is left to the caller. */
export function withLostRules(found: Report, ranBefore: string[]): Report {
  const groups = groupBy(lostRules(ranBefore, found), ({ id, reason }) => `${apiOf(id)} ${reason}`);
  return groups.reduce((report, [, lost]) => {
    const [{ id, reason }] = lost as [(typeof lost)[number]];
    const verb = lost.length === 1 ? 'runs' : 'run';
    return withGap(report, apiOf(id), {
      cause: `${count(lost.length, 'rule')} that ran when the baseline was written no longer ${verb}. ${reason}`,
      remedy: 'Restore what was taken out. If the loss is meant, rewrite the baseline with --write-baseline.',
      rules: lost.map((rule) => rule.id),
    });
  }, found);
}
