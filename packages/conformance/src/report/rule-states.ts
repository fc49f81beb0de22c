import type { Report, RuleResult } from './report.ts';

/** How a rule ended, as readers are told it: a rule that a finding blocks is apart from the other undecided ones. */
const ruleStates = ['passed', 'failed', 'warned', 'undecided', 'blocked', 'skipped'] as const;
export type RuleState = (typeof ruleStates)[number];

export function stateOf({ status, blockedBy }: RuleResult): RuleState {
  return status === 'undecided' && blockedBy ? 'blocked' : status;
}

export function hasRun({ status }: RuleResult): boolean {
  return status !== 'skipped' && status !== 'undecided';
}

export function allRules({ apis }: Report): RuleResult[] {
  return Object.values(apis).flatMap(({ rules }) => rules.list);
}

export function findRule(report: Report, id: string): RuleResult | undefined {
  return allRules(report).find((rule) => rule.id === id);
}

export function inState(rules: RuleResult[], state: RuleState): RuleResult[] {
  return rules.filter((rule) => stateOf(rule) === state);
}

/** Why a rule did not run. One that the report does not list was no part of the run. */
export function whyNotRun(rule: RuleResult | undefined): string {
  if (!rule) return 'It was not part of the run.';
  return rule.blockedBy ? `Blocked by ${rule.blockedBy}.` : (rule.reason ?? `It is ${rule.status}.`);
}

/** Such as `40 passed, 1 failed, 2 skipped`. */
export function tallyRules(rules: RuleResult[]): string {
  return ruleStates
    .filter((state) => state === 'passed' || inState(rules, state).length > 0)
    .map((state) => `${inState(rules, state).length} ${state}`)
    .join(', ');
}
