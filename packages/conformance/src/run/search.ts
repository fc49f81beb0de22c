import fc from 'fast-check';
import { type Rule, ruleId } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { wireRules } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';
import { scenariosOf } from './catalogue.ts';
import { allProbes, type Repeat, repeat } from './repeat.ts';

/** Looks for a failure with every scenario that checks its rule, where the recipe that found it is of no more use. */
export async function search(
  session: Session,
  rule: Rule,
  { operation, seed }: { operation: string; seed: number },
  same: (violation: Violation) => boolean,
): Promise<Repeat> {
  const { api } = session;
  const isEverywhere = [...wireRules(api), ...(api.everyAnswer?.rules ?? [])].includes(rule);
  const isOwn = ({ rules }: Scenario): boolean =>
    rules.some((one) => one === rule || one.splitFrom?.includes(ruleId(api.name, rule)));
  const rank = (one: Scenario): number => (one.operation === operation ? 0 : isOwn(one) ? 1 : 2) + (one.inputs ? 3 : 0);
  const candidates = scenariosOf(api)
    .filter((one) => (isEverywhere || isOwn(one)) && [undefined, operation].includes(one.operation))
    .sort((a, b) => rank(a) - rank(b));

  let doubt: string | undefined;
  let isChecked = false;
  for (const scenario of candidates) {
    const { id, inputs, runs = 1 } = scenario;
    for (const input of inputs ? fc.sample(inputs, { seed, numRuns: runs, unbiased: true }) : [scenario.input]) {
      const result = await repeat(session, scenario, { scenario: id, seed, input, probe: allProbes }, same, {
        leniently: true,
      });
      if (result.violation) return result;
      const hasChecked = result.checked?.includes(rule) === true;
      isChecked ||= hasChecked;
      // Another fault may end a scenario early, after it has judged this rule.
      if (!hasChecked || session.budget.shortOf(1)) doubt ??= result.doubt;
    }
  }
  return {
    doubt: doubt ?? (isChecked ? undefined : `No check of ${ruleId(api.name, rule)} could run with this config.`),
  };
}
