import type { Api } from '../engine/api.ts';
import { type Rule, ruleId, type Transition } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import { wireRules } from '../engine/shared-rules.ts';
import { describedScenarios } from '../laws/described/scenarios.ts';
import type { Severity, TransitionResult } from '../report/report.ts';

export interface RuleEntry {
  id: string;
  promise: string;
  severity: Severity;
  pointer: string;
  operation?: string;
}

/** An API's rules and state transitions, as users see them. */
export function catalogue(api: Api): { rules: RuleEntry[]; transitions: Omit<TransitionResult, 'status'>[] } {
  return {
    rules: rulesOf(api).map((rule) => describeRule(api, rule)),
    transitions: api.transitions.map((transition) => describeTransition(api, transition)),
  };
}

export function scenariosOf(api: Api): Scenario[] {
  return [...api.scenarios, ...describedScenarios(api)];
}

/** A rule is in the catalogue because a scenario checks it, so none can be listed and never run. */
export function rulesOf(api: Api): Rule[] {
  const declared = scenariosOf(api).flatMap(({ rules }) => rules);
  const rules = [...new Set([...wireRules(api), ...(api.everyAnswer?.rules ?? []), ...declared])];
  return rules.sort((a, b) => (ruleId(api.name, a) < ruleId(api.name, b) ? -1 : 1));
}

export function describeRule(api: Api, rule: Rule, operation = rule.operation): RuleEntry {
  const atOperation = operation && (rule.operation === operation || rule.perOperation || !rule.pointer);
  const general = rule.pointer === undefined || rule.pointer === '#/paths';
  const pointer = atOperation && general ? api.contract.operations.get(operation)?.pointer : rule.pointer;
  const { promise, severity } = rule;
  return { id: ruleId(api.name, rule), promise, severity, pointer: pointer ?? '#/paths', operation: rule.operation };
}

export function describeTransition(api: Api, transition: Transition): Omit<TransitionResult, 'status'> {
  return { ...transition, rule: ruleId(api.name, transition.rule) };
}
