import { Halt } from '../engine/halt.ts';
import { interferences, isFromCache, maskedErrors } from '../engine/interference.ts';
import type { Settling } from '../engine/lag.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { wireRules } from '../engine/shared-rules.ts';
import { Trial, type TrialOptions } from '../engine/trial.ts';
import { symptomOf, type Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';

export type Manner = Pick<TrialOptions, 'focus' | 'patience' | 'alone'>;

/** How often a trial starts again to wait longer for its reads. */
const maxRestarts = 4;

/**
 * Runs a scenario and removes what it made. If a read only lagged, it starts again and gives its reads more time.
 * The violations that are left rest on answers which are the server's own.
 */
export async function runTrial(
  session: Session,
  scenario: Scenario,
  recipe: Recipe,
  manner: Manner = {},
): Promise<Trial> {
  let lagged: Settling['found'];
  for (let restarts = 0; ; restarts++) {
    const patience = lagged ? { waitMs: lagged.waitMs } : manner.patience;
    const t = new Trial(session, { ...manner, patience, recipe, rules: scenario.rules });
    await play(t, scenario, recipe);
    const { found } = t.settling;
    if (found && restarts < maxRestarts) {
      lagged = found;
      continue;
    }
    if (lagged && !found) conclude(t, lagged);
    await dropUnfounded(t, scenario);
    return t;
  }
}

async function play(t: Trial, scenario: Scenario, recipe: Recipe): Promise<void> {
  const { budget, ledger, client } = t.session;
  try {
    budget.assertRunning();
    await t.attempt(() => scenario.run(t, recipe.input));
    await t.settle();
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    t.halts.push({ halt: error, rules: scenario.rules });
  }
  await ledger.cleanUp(client, t);
}

/** Lag is established only if waiting made the failure go away. */
function conclude(t: Trial, { violation, read, waitMs }: NonNullable<Settling['found']>): void {
  const { lag } = t.session;
  if (t.violations.some((other) => symptomOf(other) === symptomOf(violation))) lag.ruleOut(violation, read);
  else if (t.checked.has(violation.rule)) lag.establish(waitMs, violation);
}

async function dropUnfounded(t: Trial, { rules }: Scenario): Promise<void> {
  for (const violation of t.violations.splice(0)) {
    const halt = await doubtAbout(t, violation);
    if (!halt) t.violations.push(violation);
    else {
      t.halts.push({
        halt,
        rules: rules.includes(violation.rule) ? [violation.rule] : rules,
        probe: violation.recipe.probe,
      });
      for (const omission of t.halts) if (omission.halt.details.by === violation) omission.halt = halt;
    }
  }
}

async function doubtAbout({ session, settling }: Trial, violation: Violation): Promise<Halt | undefined> {
  const { answer } = violation;
  if (!answer) return undefined;
  if (settling.found && answer.startedAt >= settling.found.read.startedAt) {
    return new Halt('undecided', `${answer.operation.id} kept lagging behind writes.`, {
      remedy: 'Check the primary and not a replica.',
    });
  }
  const byStatus = violation.isRefusal || violation.expectedSuccess || wireRules(session.api).includes(violation.rule);
  if (answer.interference === 'error-page' && !byStatus)
    return new Halt('undecided', maskedErrors.reason, maskedErrors);
  if (isFromCache(answer)) {
    session.tally.disturbed('cache', answer.operation.id);
    return new Halt('undecided', `${interferences.cache.what}.`, interferences.cache);
  }
  if (await session.client.link.vouchesFor(answer)) return undefined;
  return session.budget.stopped
    ? session.budget.halt
    : new Halt('inconclusive', `${interferences.outage.what}.`, interferences.outage);
}
