import { apis } from '@turnwise/specs';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { contractDocument } from '../../src/contract/documents.ts';
import { fromPointer, valueAt } from '../../src/contract/json.ts';
import type { Api } from '../../src/engine/api.ts';
import { catalogue, rulesOf, scenariosOf } from '../../src/run/catalogue.ts';

/** The derived layer covers any operation. This asks for a rule that was written for it. */
function operationsWithoutRule(api: Api): string[] {
  const judged = new Set([...rulesOf(api), ...api.transitions].flatMap((one: any) => one.operations ?? one.operation));
  return [...contractOf(api.name).operations.keys()].filter((id) => !judged.has(id));
}

test('every API with a spec is registered', () => {
  expect(Object.keys(registry).sort()).toEqual(apis);
});

test.each(Object.values(registry))('every operation of $name has a rule of its own', (api) => {
  expect(operationsWithoutRule(api)).toEqual([]);
});

test('an API that lacks a rule for an operation fails that check', () => {
  const kept = ({ operation }: { operation?: string }) => operation !== 'createChatActor';
  const { scenarios, transitions } = registry.soat;
  const lacking = {
    ...registry.soat,
    scenarios: scenarios.map((scenario) => ({ ...scenario, rules: scenario.rules.filter(kept) })),
    transitions: transitions.filter(kept),
  };
  expect(operationsWithoutRule(lacking)).toEqual(['createChatActor']);
});

test.each(Object.values(registry))("$name's ids are unique, and each rule points into the contract", (api) => {
  const { rules } = catalogue(api);
  for (const ids of [rules, scenariosOf(api)].map((list) => list.map(({ id }) => id))) {
    expect(ids.filter((id, at) => ids.indexOf(id) !== at)).toEqual([]);
  }
  const document = contractDocument(api.name);
  expect(rules.filter(({ pointer }) => !pointer || valueAt(document, fromPointer(pointer)) === undefined)).toEqual([]);
  expect(api.transitions.filter(({ rule }) => !rulesOf(api).includes(rule))).toEqual([]);
});
