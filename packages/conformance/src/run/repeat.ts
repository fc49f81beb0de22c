import type { Patience } from '../engine/lag.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import type { Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';
import { runTrial } from './run-trial.ts';

/** In a recipe, in place of one probe's label. */
export const allProbes = '*';

export interface Repeat {
  violation?: Violation;
  /** Why the repeat proves nothing, if it does not. */
  doubt?: string;
  /** The rules that it has judged, if the recipe meant anything to the scenario. */
  checked?: Rule[];
}

/** Runs a recipe again with fresh things, and looks for the same failure. */
export async function repeat(
  session: Session,
  scenario: Scenario,
  recipe: Recipe,
  same: (violation: Violation) => boolean,
  { patience, leniently }: { patience?: Patience; leniently?: boolean } = {},
): Promise<Repeat> {
  const whole = recipe.probe === allProbes;
  const t = await runTrial(session, scenario, recipe, { focus: whole || (recipe.probe ?? ''), patience });
  const lost = t.halts.flatMap(({ halt }) => halt.details.otherwise ?? []);
  // A report of an earlier release may name a failure by one of its echoes.
  const echoed = t.halts.flatMap(({ halt: { details }, rules, echoes }) => {
    const { by } = details;
    return echoes && typeof by === 'object' && rules.some((rule) => same({ ...by, rule, cause: undefined }))
      ? [by]
      : [];
  });
  const isSame = (one: Violation): boolean =>
    same(one) || (one.inPlaceOf !== undefined && same({ ...one, ...one.inPlaceOf }));
  const violation = [...t.violations, ...lost].find(leniently ? isSame : same) ?? (leniently ? echoed[0] : undefined);
  if (!violation) {
    const own = t.halts.filter(({ inherited }) => !inherited).map(({ halt }) => halt);
    const doubt = (own.findLast((halt) => !halt.isDeliberate) ?? (whole ? undefined : own.at(-1)))?.message;
    return { doubt, checked: t.unknownRecipe ? undefined : [...t.checked.keys()] };
  }
  return { violation: whole ? { ...violation, recipe: { ...violation.recipe, probe: allProbes } } : violation };
}
