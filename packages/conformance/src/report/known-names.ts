import { distance } from 'fastest-levenshtein';
import { registry } from '../apis/registry.ts';
import { isBuiltIn } from '../config/api-names.ts';
import type { Api } from '../engine/api.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { requests, written } from '../engine/shared-rules.ts';
import { rulesOf } from '../run/catalogue.ts';
import { apiOf } from './finding-names.ts';

const rulesByApi = new WeakMap<Api, Map<string, Rule>>();

/** Every rule that a finding of this API can name. A shared rule may take over although no scenario declares it. */
export function knownRules(api: Api): Map<string, Rule> {
  const known = rulesByApi.get(api);
  if (known) return known;
  const all = [...rulesOf(api), ...Object.values(written), ...Object.values(requests)];
  const rules = new Map(all.map((rule) => [ruleId(api.name, rule), rule]));
  rulesByApi.set(api, rules);
  return rules;
}

/** Whether an API is judged by a contract that comes with Turnwise. */
export function isBundled({ name, contract }: Api): boolean {
  return isBuiltIn(name) && registry[name].contract === contract;
}

/** A built-in API's rule, for what reports and baselines of earlier releases do not say about it. */
export function ruleNamed(id: string): Rule | undefined {
  const name = apiOf(id);
  return isBuiltIn(name) ? knownRules(registry[name]).get(id) : undefined;
}

/** Offers the closest name, however far it is: there are too many to list. One that holds the typed text wins. */
export function offerNearest(typed: string, names: string[]): string {
  const wanted = typed.toLowerCase();
  const cost = (name: string): number => distance(wanted, name) * (name.includes(wanted) ? 0.1 : 1);
  const [closest] = names.toSorted((a, b) => cost(a.toLowerCase()) - cost(b.toLowerCase()));
  return `Did you mean "${closest}"?`;
}
