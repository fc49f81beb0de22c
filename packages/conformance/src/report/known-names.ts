import { distance } from 'fastest-levenshtein';
import { registry } from '../apis/registry.ts';
import { type ApiName, apiNames } from '../config/api-names.ts';
import { contractOf } from '../contract/contract.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { requests, written } from '../engine/shared-rules.ts';
import { rulesOf } from '../run/catalogue.ts';
import { apiOf } from './finding-names.ts';

const rulesByApi = new Map<ApiName, Map<string, Rule>>();

/** Every rule that a finding of this API can name. A shared rule may take over although no scenario declares it. */
export function knownRules(api: ApiName): Map<string, Rule> {
  const known = rulesByApi.get(api);
  if (known) return known;
  const all = [...rulesOf(registry[api]), ...Object.values(written), ...Object.values(requests)];
  const rules = new Map(all.map((rule) => [ruleId(api, rule), rule]));
  rulesByApi.set(api, rules);
  return rules;
}

export function apiNamed(id: string): ApiName | undefined {
  return apiNames.find((name) => name === apiOf(id));
}

export function ruleNamed(id: string): Rule | undefined {
  const api = apiNamed(id);
  return api && knownRules(api).get(id);
}

export function operationIds(api: ApiName): string[] {
  return [...contractOf(api).operations.keys()];
}

/** Offers the closest name, however far it is: there are too many to list. One that holds the typed text wins. */
export function offerNearest(typed: string, names: string[]): string {
  const wanted = typed.toLowerCase();
  const cost = (name: string): number => distance(wanted, name) * (name.includes(wanted) ? 0.1 : 1);
  const [closest] = names.toSorted((a, b) => cost(a.toLowerCase()) - cost(b.toLowerCase()));
  return `Did you mean "${closest}"?`;
}
