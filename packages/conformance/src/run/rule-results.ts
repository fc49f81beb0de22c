import { operationOf } from '../contract/contract.ts';
import { isRead } from '../engine/reads.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import type { RuleResult } from '../report/report.ts';
import { describeRule, rulesOf } from './catalogue.ts';
import { type Cause, idOf, isError } from './causes.ts';
import { checkedRules, type Outcome } from './outcome.ts';
import { isSelected, type Selection } from './selection.ts';
import type { Shortfall } from './shortfalls.ts';

type Ending = Pick<RuleResult, 'status' | 'reason' | 'blockedBy' | 'partial'>;

/** How each rule ended. The causes learn which rules they block. */
export function ruleResults(
  session: Session,
  outcome: Outcome,
  shortfalls: Shortfall[],
  selection: Selection,
): RuleResult[] {
  const { api, budget, tally } = session;
  const checked = checkedRules(outcome);
  const judged = (rule: Rule): boolean =>
    [...(checked.get(rule) ?? [])].some((operation) => selection.hasOperation(operation));
  const implied = new Map([
    [wire.reachable, tally.succeeded.size > 0],
    [
      wire.current,
      [...tally.succeeded.keys()].some((id) => isRead(api, operationOf(session.contract, id))) &&
        !budget.limits.readOnly,
    ],
  ]);

  function ending(rule: Rule): Ending {
    const own = shortfalls.filter(({ rules }) => rules.includes(rule));
    const open = own.filter(({ halt, blocker }) => !halt.isDeliberate && !blocker);
    const partial =
      own.some(({ halt }) => !halt.isDeliberate) ||
      // Reading only is the usual way to check an API by its document.
      (budget.limits.readOnly && !api.generic) ||
      selection.operations !== undefined ||
      undefined;
    const breaking = outcome.causes.filter(({ violations }) => violations.some((violation) => violation.rule === rule));
    if (rule.severity === 'error' && breaking.some(isError)) return { status: 'failed', partial };
    if (rule.severity === 'warning' && breaking.length > 0) return { status: 'warned', partial };
    if (open.length > 0) return { status: 'undecided', reason: commonest(open), partial };
    const [lost, ...others] = (rule.operations ?? [rule.operation ?? '']).map((id) => api.version?.lost(id));
    if (lost && others.every(Boolean)) return { status: 'skipped', reason: lost };
    if (implied.get(rule) ?? judged(rule)) return { status: 'passed', partial };
    if (!selection.hasRule(rule)) return leftOut;
    const blocker =
      own.find((shortfall) => shortfall.blocker)?.blocker ??
      (own.length === 0 ? errorBeside(rule, outcome) : undefined);
    if (blocker) {
      blocker.blocks = [...(blocker.blocks ?? []), rule];
      const blockedBy = idOf(api.name, blocker);
      return { status: 'undecided', blockedBy, reason: `It is blocked by ${blockedBy}. Fix that, and run again.` };
    }
    if (own.length > 0) return { status: 'skipped', reason: commonest(own) };
    return selection.operations
      ? leftOut
      : { status: 'skipped', reason: rule.whyIdle ?? 'The target never gave the kind of answer that it is about.' };
  }

  const broken = outcome.causes.flatMap(({ violations }) => violations.map(({ rule }) => rule));
  const durations = durationsOf(outcome);
  const listed = new Set(rulesOf(api));
  return [...new Set([...listed, ...broken])]
    .filter((rule) => isSelected(ruleId(api.name, rule), selection.rules))
    .map((rule) => {
      const { id, promise, pointer } = describeRule(api, rule);
      const durationMs = Math.round(durations.get(rule) ?? 0);
      return { id, promise, pointer, ...ending(rule), durationMs, unlisted: !listed.has(rule) || undefined };
    });
}

const leftOut: Ending = { status: 'skipped', reason: '--operation leaves it out.' };

/** A scenario may pass over a rule without a word, once an earlier check of its own has failed. */
function errorBeside(rule: Rule, { results, explained }: Outcome): Cause | undefined {
  const violations = [...results].flatMap(([{ scenario }, result]) =>
    scenario.rules.includes(rule) ? result.violations : [],
  );
  return violations.flatMap((violation) => explained.get(violation) ?? []).find(isError);
}

/** A part's own reason outweighs one that it inherited, and a setting outweighs a choice of the target's. */
function commonest(shortfalls: Shortfall[]): string | undefined {
  const weight = ({ halt, inherited }: Shortfall): number =>
    shortfalls.filter((other) => other.halt.message === halt.message).length +
    (inherited ? 0 : 2000) +
    (halt.kind === 'skipped' ? 1000 : 0);
  return shortfalls.toSorted((a, b) => weight(b) - weight(a))[0]?.halt.message;
}

function durationsOf({ results }: Outcome): Map<Rule, number> {
  const durations = new Map<Rule, number>();
  for (const [{ scenario }, { durationMs }] of results) {
    for (const rule of scenario.rules)
      durations.set(rule, (durations.get(rule) ?? 0) + durationMs / scenario.rules.length);
  }
  return durations;
}
