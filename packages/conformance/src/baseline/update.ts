import { operationsOf, rulesOf } from '../report/finding-names.ts';
import type { Finding, Report } from '../report/report.ts';
import { allRules, hasRun } from '../report/rule-states.ts';
import { lostRules, whyNotFixed } from './absence.ts';
import { joinReasons } from './apply.ts';
import { beyond, findingsOf, isWholeRule } from './match.ts';
import { isElusive } from './reach.ts';
import type { Baseline, BaselineEntry } from './schema.ts';

const FIRST_REASON = 'Known when the baseline was written.';

/** What a run changes in a baseline. */
export interface BaselineUpdate {
  /** What becomes of each entry, by its index. `undefined` removes it. */
  entries: (BaselineEntry | undefined)[];
  added: BaselineEntry[];
  rulesRun: string[];
}

/** The changes by which a baseline accepts a report's errors. Entries that the run could not judge stay as they are. */
export function updateBaseline(report: Report, baseline: Baseline): BaselineUpdate {
  const matches = baseline.findings.map((entry, index) => ({ entry, index, findings: findingsOf(entry, report) }));
  const entries = matches.map(({ entry, findings }) => {
    const stays = findings.length > 0 ? isWholeRule(entry, report) : whyNotFixed(entry, report);
    return stays ? entry : undefined;
  });
  const added: BaselineEntry[] = [];

  for (const finding of report.findings) {
    const about = matches.filter(({ findings }) => findings.includes(finding));
    const known = about.map(({ entry }) => entry);
    const exact = about.find(({ entry }) => entry.id === finding.id);
    const isAccepted = known.length > 0 && beyond(finding, known).length === 0;
    const needsNoEntry = known.length === 0 ? finding.severity !== 'error' && !report.strict : isAccepted;
    if (needsNoEntry && known.every((entry) => isWholeRule(entry, report))) continue;

    // An entry under another id takes this one, unless a narrowed run, whose ids may differ, is all that says so.
    const mayRename = !report.selection?.rules && !report.selection?.operations;
    if (!mayRename) for (const { entry, index } of about) entries[index] ??= entry;
    if (!mayRename && !exact && isAccepted) continue;
    const isTaken = (id: string): boolean => report.findings.some((other) => other.id === id);
    const place = exact ?? about.find(({ entry, index }) => !entries[index] && !isTaken(entry.id));
    const entry = entryFor(finding, known, exact?.entry);
    if (place) entries[place.index] = entry;
    else added.push(entry);
  }
  return { entries, added: added.sort((a, b) => (a.id < b.id ? -1 : 1)), rulesRun: rulesRun(report, baseline) };
}

export function updated(baseline: Baseline, { entries, added, rulesRun }: BaselineUpdate): Baseline {
  return { ...baseline, findings: [...entries.filter((entry) => entry !== undefined), ...added], rulesRun };
}

/** The entry that accepts just this finding, with what the `known` entries about it said. */
export function entryFor(finding: Finding, known: BaselineEntry[] = [], exact?: BaselineEntry): BaselineEntry {
  const union = (key: 'operations' | 'rules', names: string[]): string[] =>
    [...new Set([...(exact?.[key] ?? []), ...names])].sort();
  // Whoever left the operations out has accepted it everywhere.
  const isOpen = exact !== undefined && !exact.operations;
  return {
    id: finding.id,
    reason: joinReasons(known.filter(({ reason }) => reason !== FIRST_REASON)) || FIRST_REASON,
    ...(!isOpen && { operations: union('operations', operationsOf(finding)) }),
    ...((!isOpen || exact.rules) && { rules: union('rules', rulesOf(finding)) }),
    ...((isElusive(finding) || known.some(({ intermittent }) => intermittent)) && { intermittent: true }),
  };
}

function rulesRun(report: Report, { rulesRun: before = [] }: Baseline): string[] {
  const lost = lostRules(before, report).map(({ id }) => id);
  const ran = allRules(report).filter((rule) => hasRun(rule) && !rule.unlisted);
  return [...new Set([...before.filter((id) => !lost.includes(id)), ...ran.map(({ id }) => id)])].sort();
}
