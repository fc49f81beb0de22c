import { Halt } from '../engine/halt.ts';
import { isAnonymous } from '../engine/interference.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import type { Omission } from '../engine/trial.ts';
import type { Violation } from '../engine/violation.ts';
import { type Cause, isError } from './causes.ts';
import type { Job } from './job.ts';
import { checkedRules, type Outcome } from './outcome.ts';
import type { Selection } from './selection.ts';

/** A part of the run that came to no verdict on some selected rules. */
export interface Shortfall {
  halt: Halt;
  rules: Rule[];
  /** The error that is in its way. The run fails by that, and is not incomplete besides. */
  blocker?: Cause;
  inherited?: boolean;
}

/** From this many failures that came and went with no sign of why, the run cannot tell what it is talking to. */
const maxUnexplained = 3;

const unsteady =
  'Run again. If it keeps happening, check that every instance behind the URL is healthy and has the same version.';

/** Everything that was planned and not judged, whether on purpose or not. */
export function shortfallsOf(session: Session, outcome: Outcome, selection: Selection): Shortfall[] {
  const { api } = session;
  const everywhere = selection.everywhere.filter((rule) => selection.hasRule(rule));
  const checked = checkedRules(outcome);
  const dismissed = new Set(outcome.dismissed.flatMap(({ violations }) => violations));
  const flickered = (violation: Violation): Halt =>
    new Halt('undecided', `${ruleId(api.name, violation.rule)} failed, but never when its steps were repeated.`, {
      remedy: unsteady,
    });

  function resolve({ halt }: Omission): Pick<Shortfall, 'halt' | 'blocker'> & { outside?: boolean } {
    const { by } = halt.details;
    if (halt.kind !== 'blocked') return { halt };
    const cause =
      typeof by === 'object'
        ? outcome.explained.get(by)
        : outcome.causes.find((one) => isError(one) && one.violations.some(({ operation }) => operation === by));
    if (cause && isError(cause)) return { halt, blocker: cause };
    if (typeof by === 'object' && dismissed.has(by) && !halt.details.remedy) return { halt: flickered(by) };
    const leftOut = typeof by === 'object' ? !selection.hasViolation(by) : selection.rules || selection.operations;
    const remedy = leftOut
      ? 'Run without --rule and --operation to see that failure.'
      : cause
        ? 'See the warning about it.'
        : unsteady;
    return {
      halt: new Halt('undecided', halt.reason, { remedy: halt.details.remedy ?? remedy }),
      outside: Boolean(leftOut) && !halt.details.remedy,
    };
  }

  const planned = [...outcome.results].flatMap(([job, { omissions, violations }]): Shortfall[] => [
    ...omissions
      .filter((omission) => !isExcused(job, omission))
      .map((omission): Shortfall => {
        const { unlessCheckedOn } = omission.halt.details;
        const isMadeUpFor = (rule: Rule): boolean =>
          unlessCheckedOn !== undefined && checked.get(rule)?.has(unlessCheckedOn) === true;
        const own = omission.rules.filter((rule) => selection.hasRule(rule) && !isMadeUpFor(rule));
        const { halt, blocker, outside } = resolve(omission);
        // A fault in what the run was not asked about is in the way only of rules that nothing else has checked.
        if (outside) return { halt, rules: own.filter((rule) => !checked.has(rule)), inherited: omission.inherited };
        // Every exchange is held to these, so they were not checked on those that were never made.
        const cut =
          halt.kind === 'spent' || (own.length === 0 && !halt.isDeliberate && !omission.inherited && !unlessCheckedOn);
        return { halt, blocker, rules: cut ? [...own, ...everywhere] : own, inherited: omission.inherited };
      }),
    // The job's last run has them, so no later one has shown that the rule holds.
    ...violations
      .filter((violation) => dismissed.has(violation) && !job.optional && violation.rule.severity === 'error')
      .map((violation) => ({ halt: flickered(violation), rules: [violation.rule] })),
  ]);

  const doubtful = outcome.causes.flatMap(({ doubt, violations }): Shortfall[] => {
    const [{ rule }] = violations as [Violation];
    if (!doubt || rule.severity !== 'error') return [];
    const reason = `${ruleId(api.name, rule)} failed in a way that counts only if it repeats, and could not be repeated.`;
    return [{ halt: new Halt('undecided', reason, { remedy: doubt }), rules: [rule] }];
  });

  const unexplained = outcome.dismissed
    .map(({ violations }) => violations[0] as Violation)
    .filter(({ answer }) => answer && !answer.failure && isAnonymous(answer));
  const erratic: Shortfall = {
    halt: new Halt('undecided', `${unexplained.length} failures were gone when their steps were repeated.`, {
      remedy: unsteady,
    }),
    rules: unexplained.map(({ rule }) => rule),
  };
  const isErratic = unexplained.length >= maxUnexplained && !session.lag.evidence;
  return [...planned, ...doubtful, ...(isErratic ? [erratic] : [])].filter(({ rules }) => rules.length > 0);
}

/** A random sequence may run out of model turns, and one that is optional may meet any limit. */
function isExcused({ optional, scenario }: Job, { halt }: Omission): boolean {
  return (
    (optional === true && halt.kind === 'spent') ||
    (scenario.inputs !== undefined && (optional === true || scenario.runs !== 1) && halt.details.turns === true)
  );
}
