import type { Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import { usualBudget } from '../engine/budget.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Model, Resource } from '../resources/resource.ts';
import { defaultSizeScenarios } from './default-size.ts';
import { operationScenarios } from './inferred/scenarios.ts';
import { pagingScenarios } from './paging.ts';
import { raceScenarios } from './races.ts';
import { sequenceScenarios } from './sequences.ts';

const requestsPerOperation = 28;

/** The default limits for a number of operations. What must run has room to spare, and what may run stops at the aim. */
export function budgetFor(operations: number): NonNullable<Api['budget']> {
  const aim = Math.max(usualBudget.aim, requestsPerOperation * operations);
  return { aim, requests: 3 * aim, seconds: Math.max(usualBudget.seconds, 5 * operations) };
}

/** The scenarios that hold some operations and resources to the contract and the laws. */
export function lawScenarios(model: Model, operations: Operation[], resources: Resource[]): Scenario[] {
  const each = budgetFor(operations.length).aim / Math.max(1, operations.length);
  const room = Math.min(40, Math.round(each * 0.45));
  const isSmall = each > 1.5 * requestsPerOperation;
  // What creates learn serves every other scenario, so they go first, and a parent's before its children's.
  const creates = model.resources.flatMap((resource) => resource.creates);
  const ordered = [...new Set([...creates.filter((one) => operations.includes(one)), ...operations])];
  return [
    ...ordered.flatMap((operation) => operationScenarios(model, operation, room)),
    ...resources.flatMap((resource) => resourceScenarios(model, resource, isSmall)),
  ];
}

/** The scenarios that hold one resource to its laws. */
export function resourceScenarios(model: Model, resource: Resource, isSmallApi = true): Scenario[] {
  const sequences = sequenceScenarios(model, resource, isSmallApi ? 14 : 8);
  const others = [
    ...pagingScenarios(model, resource, isSmallApi),
    ...defaultSizeScenarios(model, resource),
    ...raceScenarios(model, resource),
  ];
  if (!resource.laws) return [...sequences, ...others];
  const chosen = Object.values(resource.laws);
  const checking = (scenarios: Scenario[], laws: Rule[]): Scenario[] =>
    scenarios.filter(({ rules }) => rules.some((rule) => laws.includes(rule)));
  // Sequences cost the most, so they run only for a law that nothing else checks.
  const left = chosen.filter((law) => checking(others, [law]).length === 0);
  return [...checking(sequences, left), ...checking(others, chosen)];
}
