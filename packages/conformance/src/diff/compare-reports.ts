import { whyNotFixed } from '../baseline/absence.ts';
import { withLostRules } from '../baseline/apply.ts';
import { beyond, findingsOf } from '../baseline/match.ts';
import type { BaselineEntry } from '../baseline/schema.ts';
import { entryFor } from '../baseline/update.ts';
import { headline } from '../report/describe-finding.ts';
import { allGaps } from '../report/gaps.ts';
import type { Finding, Gap, Report, Severity } from '../report/report.ts';
import { allRules, findRule, hasRun, whyNotRun } from '../report/rule-states.ts';

/** A finding that one report has and the other lacks. */
export interface Change {
  id: string;
  severity: Severity;
  headline: string;
  note?: string;
}

/** What `turnwise diff --json` prints. */
export interface ReportDiff {
  /** Exit codes 0, 1 and 2. */
  verdict: 'passed' | 'failed' | 'incomplete';
  new: Change[];
  fixed: Change[];
  /** Old findings that did not show, but may still be there. The note says why. */
  unseen: Change[];
  /** Rules that ran in the old run and not in the new. */
  noLongerChecked: { id: string; reason: string; blockedBy?: string }[];
  /** The new run's gaps. */
  gaps: (Gap & { api?: string })[];
  /** The ids of the new run's findings that the old one had too. */
  unchanged: string[];
}

/** Judges the new report as a baseline of the old one's findings would. */
export function compareReports(before: Report, after: Report): ReportDiff {
  const pairs = before.findings.map((old) => {
    const entry = asEntry(old);
    const found = findingsOf(entry, after);
    // The newer report may be the one that an earlier release made.
    const byAlias = after.findings.filter(({ id, rules }) => !rules && old.aliases?.includes(id));
    return { old, entry, findings: [...found, ...byAlias] };
  });
  const judged = after.findings.map((finding) => {
    const known = pairs.filter(({ findings }) => findings.includes(finding));
    return { finding, ...novelty(finding, known, before) };
  });
  const ranBefore = allRules(before)
    .filter(hasRun)
    .map(({ id }) => id);
  // Whatever took a rule away, such as a lost tenant, may have taken a part of the others too.
  const lessened = withLostRules(after, ranBefore);
  const gone = pairs
    .filter(({ findings }) => findings.length === 0)
    .map(({ old, entry }) => toChange(old, whyNotFixed(entry, lessened)));
  const noLongerChecked = ranBefore.flatMap((id) => {
    const rule = findRule(after, id);
    return rule && hasRun(rule) ? [] : [{ id, reason: whyNotRun(rule), blockedBy: rule?.blockedBy }];
  });

  const added = judged.filter(({ isNew }) => isNew).map(({ finding, note }) => toChange(finding, note));
  const gaps = allGaps(after);
  const checksLess = gaps.length > 0 || noLongerChecked.some(({ blockedBy }) => !blockedBy);
  return {
    verdict: added.some(({ severity }) => severity === 'error' || after.strict)
      ? 'failed'
      : checksLess
        ? 'incomplete'
        : 'passed',
    new: added,
    fixed: gone.filter(({ note }) => !note),
    unseen: gone.filter(({ note }) => note),
    noLongerChecked,
    gaps,
    unchanged: judged.filter(({ isNew }) => !isNew).map(({ finding }) => finding.id),
  };
}

/** A finding of an earlier release lists no rules, and neither did the entries that it wrote. */
function asEntry(finding: Finding): BaselineEntry {
  const entry = entryFor(finding);
  return finding.rules ? entry : { ...entry, rules: undefined };
}

function novelty(
  finding: Finding,
  known: { old: Finding; entry: BaselineEntry }[],
  before: Report,
): { isNew: boolean; note?: string } {
  if (known.length === 0) {
    const rule = findRule(before, finding.rule);
    return { isNew: true, note: rule && hasRun(rule) ? undefined : 'The old run did not check its rule.' };
  }
  if (finding.severity === 'error' && known.every(({ old }) => old.severity === 'warning')) {
    return { isNew: true, note: 'It was a warning.' };
  }
  const entries = known.map(({ entry }) => entry);
  const spread = beyond(finding, entries);
  return spread.length > 0 ? { isNew: true, note: `It has spread to ${spread.join(', ')}.` } : { isNew: false };
}

function toChange(finding: Finding, note: string | undefined): Change {
  return { id: finding.id, severity: finding.severity, headline: headline(finding), note };
}
