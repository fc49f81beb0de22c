import fc, { type Stream, type Value } from 'fast-check';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import type { Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';
import type { Cause } from './causes.ts';
import { runTrial } from './run-trial.ts';

/** How many smaller inputs are tried for one finding. */
const maxShrinks = 24;

/** In a recipe, in place of one probe's label. */
const allProbes = '*';

type Matcher = (violation: Violation) => boolean;

export interface Repeat {
  violation?: Violation;
  /** Why the repeat proves nothing, if it does not. */
  doubt?: string;
}

/** Runs a recipe again with fresh things, and looks for the same failure. */
export async function repeat(session: Session, scenario: Scenario, recipe: Recipe, same: Matcher): Promise<Repeat> {
  const whole = recipe.probe === allProbes;
  const t = await runTrial(session, scenario, recipe, whole || (recipe.probe ?? ''));
  const violation = t.violations.find(same);
  if (violation)
    return { violation: whole ? { ...violation, recipe: { ...violation.recipe, probe: allProbes } } : violation };
  return { doubt: t.halts.at(-1)?.halt.message };
}

/**
 * Repeats a cause's first violation by itself, which both proves it and gives its fewest steps.
 * It shrinks while `hasRoom`. Returns false if the cause has to repeat to count, and did not.
 */
export async function confirm(
  session: Session,
  scenario: Scenario,
  cause: Cause,
  hasRoom: () => boolean,
): Promise<boolean> {
  const [original, ...others] = cause.violations as [Violation, ...Violation[]];
  const same: Matcher = ({ rule, operation, cause: slug }) =>
    rule === original.rule &&
    (!rule.perOperation || operation === original.operation) &&
    (slug === original.cause || (original.cause === undefined && !session.tally.succeeded.has(operation)));
  const again = (recipe: Recipe): Promise<Repeat> => repeat(session, scenario, recipe, same);

  const tried = new Set<string>();
  let violation: Violation | undefined;
  let doubt: string | undefined;
  // A smaller input that fails proves as much as the original, and costs less.
  const boldest = [...(scenario.shrink?.(original.recipe.input) ?? [])].slice(0, 3);
  for (const input of [...boldest, original.recipe.input]) {
    if (violation || tried.has(JSON.stringify(input))) continue;
    tried.add(JSON.stringify(input));
    ({ violation, doubt } = await again({ ...original.recipe, input }));
  }
  // It may take an earlier probe to set the failure up, as with a read that fills a cache.
  const hadProbes = original.recipe.probe !== undefined || scenario.shrink !== undefined;
  if (!violation)
    ({ violation, doubt } = await again(hadProbes ? { ...original.recipe, probe: allProbes } : original.recipe));

  if (original.mustRepeat ?? original.rule.mustRepeat) {
    // A lost connection or a timeout is plain to see twice. A doubtful reading of shared state needs a third look.
    const plain = original.exchanges.some(({ failure }) => failure);
    if (violation && !plain) violation = (await again(violation.recipe)).violation;
    if (!violation) return false;
  }
  if (!violation) {
    cause.repeats = doubt ? 'unconfirmed' : 'intermittent';
    return true;
  }
  const smallest = await shrink(
    scenario,
    violation,
    again,
    violation.recipe.probe === allProbes ? new Set() : tried,
    hasRoom,
  );
  cause.violations = [{ ...smallest, cause: original.cause }, ...others];
  cause.repeats = 'always';
  return true;
}

async function shrink(
  scenario: Scenario,
  violation: Violation,
  again: (recipe: Recipe) => Promise<Repeat>,
  tried: Set<string>,
  hasRoom: () => boolean,
): Promise<Violation> {
  if (!scenario.shrink) return violation;
  let smallest = violation;
  tried.add(JSON.stringify(violation.recipe.input));
  const isNew = (input: unknown): boolean => tried.size <= maxShrinks && hasRoom() && !tried.has(JSON.stringify(input));

  /** Offers the scenario's smaller inputs, always from the smallest failure so far. */
  class Inputs extends fc.Arbitrary<unknown> {
    generate = (): Value<unknown> => new fc.Value(violation.recipe.input, undefined);
    canShrinkWithoutContext = (_: unknown): _ is unknown => false;
    shrink = (): Stream<Value<unknown>> =>
      fc
        .stream([...(scenario.shrink?.(smallest.recipe.input) ?? [])].values())
        .filter(isNew)
        .map((input) => new fc.Value(input, undefined));
  }

  const holds = async (input: unknown): Promise<boolean> => {
    if (input === violation.recipe.input) return false;
    tried.add(JSON.stringify(input));
    const found = (await again({ ...smallest.recipe, input })).violation;
    if (!found || found.exchanges.length > smallest.exchanges.length) return true;
    smallest = found;
    tried.add(JSON.stringify(found.recipe.input));
    return false;
  };
  await fc.check(fc.asyncProperty(new Inputs(), holds), { numRuns: 1 });
  return smallest;
}
