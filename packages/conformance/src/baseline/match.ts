import { idsOf, ruleOf, rulesOf } from '../report/finding-names.ts';
import type { Finding, Report } from '../report/report.ts';
import { findRule, hasRun } from '../report/rule-states.ts';
import { reachOf } from './reach.ts';
import type { BaselineEntry } from './schema.ts';

/** The findings of a report that an entry is about. */
export function findingsOf(entry: BaselineEntry, report: Report): Finding[] {
  const { id, rules } = entry;
  const { findings } = report;
  if (isWholeRule(entry, report))
    return findings.filter((finding) => rulesOf(finding).includes(id) || finding.id === id);
  const named = findings.filter((finding) => idsOf(finding).includes(id));
  // An entry with no rules may be from a release in which one id stood for what are now several findings.
  if (!rules) return named;

  const exact = named.filter((finding) => finding.id === id);
  if (exact.length > 0) return exact;
  // An id that adds a part to the entry's names a cause that the run which wrote the entry would have told apart.
  const renamed = named.filter((finding) => !finding.id.startsWith(`${id}:`));
  const own = findRule(report, ruleOf(id));
  if (renamed.length > 0 || (own && hasRun(own))) return renamed;
  // When the rule that names a cause does not run, the cause takes its id from another rule that it breaks.
  return findings.filter(({ rule }) => rule !== ruleOf(id) && rules.includes(rule));
}

/** The operations and rules of a finding that its entries do not list. With any, it is not the fault that they accept. */
export function beyond(finding: Finding, entries: BaselineEntry[]): string[] {
  const { operations, rules } = reachOf(finding);
  const listsRule = (entry: BaselineEntry, rule: string): boolean =>
    (entry.rules?.includes(rule) ?? [rule, finding.rule].includes(ruleOf(entry.id))) ||
    // The finding has the entry's id as an alias, and its rule has taken the place of the entry's.
    (rule === finding.rule && idsOf(finding).includes(entry.id) && !rulesOf(finding).includes(ruleOf(entry.id)));
  return [
    ...operations.filter((name) => !entries.some((entry) => entry.operations?.includes(name) ?? true)),
    ...rules.filter((rule) => !entries.some((entry) => listsRule(entry, rule))),
  ];
}

/** Whether an entry stands for every finding of a rule. */
export function isWholeRule({ id, operations, rules }: BaselineEntry, { findings }: Report): boolean {
  if (id !== ruleOf(id) || rules) return false;
  // Many findings have their rule's id, and the entry that an earlier release wrote for such a one lists operations.
  return !operations || !findings.some((finding) => idsOf(finding).includes(id));
}
