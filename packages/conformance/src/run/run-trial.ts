import { Halt } from '../engine/halt.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { Trial } from '../engine/trial.ts';
import type { Recipe } from '../report/report.ts';

/** Runs a scenario once and removes what it made. With `focus` it repeats a failure, and its checks do not count. */
export async function runTrial(
  session: Session,
  scenario: Scenario,
  recipe: Recipe,
  focus?: string | true,
): Promise<Trial> {
  const { rules } = scenario;
  const t = new Trial(session, { recipe, rules, focus });
  t.counted = focus === undefined;
  try {
    session.budget.assertRunning();
    await t.attempt(() => scenario.run(t, recipe.input));
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    t.halts.push({ halt: error, rules });
  }
  await session.ledger.cleanUp(session.client, t);
  return t;
}

/** Whether a trial ended early for a reason that says nothing about the target's behaviour. */
export function wasCutShort(t: Trial): boolean {
  return t.halts.some(({ halt }) => halt.kind === 'inconclusive' || halt.kind === 'spent');
}
