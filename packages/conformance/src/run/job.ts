import { Halt } from '../engine/halt.ts';
import { patienceFor } from '../engine/lag.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import type { Omission, Trial } from '../engine/trial.ts';
import type { Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';
import { type Manner, runTrial } from './run-trial.ts';

/** One scenario with one input, as the run has planned it. */
export interface Job {
  scenario: Scenario;
  recipe: Recipe;
  /** It runs only as far as the limits allow, and the run can pass without it. */
  optional?: boolean;
  /** It waits longer for its reads than the run does, and its writes wait too. */
  patient?: boolean;
}

/** What a job showed. Of its tries, only those count that nothing has replaced, but every violation is kept. */
export interface JobResult {
  trials: Trial[];
  omissions: Omission[];
  violations: Violation[];
  durationMs: number;
  /** How long reads waited for writes when it began. */
  lagMs?: number;
}

const maxTries = 4;

const isUnclear = ({ halt, inherited }: Omission): boolean => halt.kind === 'inconclusive' && !inherited;

const placeOf = ({ operation, recipe, exchanges }: Violation): string =>
  `${operation} ${recipe.probe} ${exchanges.length}`;

/** Runs a job. What proves nothing is tried again: a probe by itself, and anything else from the start. */
export async function runJob(session: Session, { scenario, recipe, patient }: Job, alone: boolean): Promise<JobResult> {
  const startedAt = performance.now();
  const lagMs = session.lag.waitMs;
  const violations: Violation[] = [];
  const losses: Violation[] = [];

  async function persist(manner: Manner, tries: number, needsRetry: (omission: Omission) => boolean): Promise<Trial> {
    const t = await runTrial(session, scenario, recipe, {
      ...manner,
      alone,
      patience: patient ? patienceFor(session) : undefined,
    });
    violations.push(...t.violations);
    losses.push(...t.halts.flatMap(({ halt, inherited }) => (!inherited && halt.details.otherwise) || []));
    return tries > 1 && t.halts.some(needsRetry) ? persist(manner, tries - 1, needsRetry) : t;
  }

  const whole = await persist({}, maxTries, (omission) => isUnclear(omission) && omission.probe === undefined);
  const trials = [whole];
  let omissions = whole.halts;
  const unclear = whole.halts.filter(isUnclear).map(({ probe }) => probe);
  for (const focus of unclear.includes(undefined) ? [] : new Set(unclear)) {
    const again = await persist({ focus }, maxTries - 1, isUnclear);
    trials.push(again);
    const earlier = omissions.filter((omission) => omission.probe === focus && isUnclear(omission));
    const left = again.halts.filter(({ halt, probe }) => probe === focus || !halt.isDeliberate);
    const rules = earlier.flatMap((omission) => omission.rules);
    omissions = [
      ...omissions.filter((omission) => !earlier.includes(omission)),
      ...left.map((omission) => ({ ...omission, rules })),
    ];
  }

  // A link loses requests at random. One that is lost at the same step each time is a failure, yet to be confirmed.
  omissions = omissions.map((omission) => {
    const by = omission.halt.details.otherwise;
    if (!by || losses.filter((other) => placeOf(other) === placeOf(by)).length < maxTries - 1) return omission;
    if (!violations.includes(by)) violations.push(by);
    return {
      ...omission,
      halt: new Halt('blocked', omission.halt.reason, { by, remedy: omission.halt.details.remedy }),
    };
  });
  return { trials, omissions, violations, lagMs, durationMs: performance.now() - startedAt };
}
