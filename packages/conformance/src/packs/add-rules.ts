import type { Api } from '../engine/api.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { requests, tolerated, wire, written } from '../engine/shared-rules.ts';
import type { Model } from '../resources/resource.ts';
import { Mistakes } from './mistakes.ts';
import { type Pack, sourceOf } from './pack.ts';
import { scenarioOf } from './rule-scenario.ts';

/**
 * An API with its packs' rules. One that has the id of a built-in API's own rule becomes another check of that rule,
 * so that a pack can test a promise further and can never switch it off. Any other repeated id is refused.
 */
export function withRules(api: Api, packs: Pack[], model: Model): Api {
  const { name, scenarios, everyAnswer, generic } = api;
  const shared = [wire, tolerated, written, requests].flatMap((rules) => Object.values(rules));
  const rules = [...shared, ...(everyAnswer?.rules ?? []), ...scenarios.flatMap((scenario) => scenario.rules)];
  const known = new Map<string, Rule>(rules.map((rule) => [ruleId(name, rule), rule]));
  const added = new Set<string>();

  const own = packs.flatMap((pack) => {
    const mistakes = new Mistakes(pack, model.contract);
    const checks = (pack.rules ?? []).map((definition) => {
      const id = ruleId(name, definition);
      const same = known.get(id);
      const isOpen = !generic && same?.id === id && same.severity === (definition.severity ?? 'error');
      if (added.has(id) || (same && !isOpen))
        mistakes.add(definition.id, `There is a rule ${id} already. Give this one another id.`);
      added.add(id);
      return scenarioOf(definition, model, sourceOf(pack), same);
    });
    mistakes.throwAny();
    return checks;
  });
  return { ...api, scenarios: [...scenarios, ...own] };
}
