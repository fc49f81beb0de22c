import { hasBurst } from '../report/bursts.ts';
import { operationsOf, rulesOf } from '../report/finding-names.ts';
import { ruleNamed } from '../report/known-names.ts';
import type { Finding, Occurrence } from '../report/report.ts';

/** Whether a run may well miss a finding that is still there: a race, or what only a random sequence met. */
export function isElusive(finding: Finding): boolean {
  return finding.repeats !== 'always' || [finding, ...finding.also].every(byChance);
}

/**
 * The operations and rules that a baseline must list to accept a finding. A case that only warns, or that shows by
 * chance, is not among them: it would fail one run and not the next.
 */
export function reachOf(finding: Finding): { operations: string[]; rules: string[] } {
  const ruleAt = ({ rule = finding.rule }: Occurrence): string => rule;
  const isMinor = (other: Occurrence): boolean =>
    byChance(other) ||
    (finding.severity === 'error' && [other.severity, ruleNamed(ruleAt(other))?.severity].includes('warning'));
  const minor = finding.also.filter(isMinor);
  const major = [finding, ...finding.also.filter((other) => !isMinor(other))];
  const withoutMinor = (names: string[], nameAt: (occurrence: Occurrence) => string): string[] =>
    names.filter((name) => major.some((one) => nameAt(one) === name) || !minor.some((one) => nameAt(one) === name));
  return {
    operations: withoutMinor(operationsOf(finding), ({ operation }) => operation),
    rules: withoutMinor(rulesOf(finding), ruleAt),
  };
}

function byChance(occurrence: Occurrence): boolean {
  return Boolean(occurrence.random) || hasBurst(occurrence);
}
