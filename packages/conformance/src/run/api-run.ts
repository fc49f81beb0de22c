import fc from 'fast-check';
import pLimit from 'p-limit';
import { ruleId } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import { count } from '../engine/tally.ts';
import type { Trial } from '../engine/trial.ts';
import type { Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';
import { scenariosOf } from './catalogue.ts';
import { addRandom, type Cause, groupByCause } from './causes.ts';
import { confirm } from './confirm.ts';
import { runTrial, wasCutShort } from './run-trial.ts';

export interface Plan {
  seed: number;
  /** How many sequences each random scenario runs. Default: up to 8, as the limits allow. */
  runs?: number;
  /** Prefixes of the rule ids to check. Default: all. */
  rules?: string[];
  onProgress(phase: string, done: number, total: number, findings: number): void;
}

export interface Outcome {
  causes: Cause[];
  /** The share of the directed pass that ran to its end. */
  completed: number;
}

type Job = [Scenario, Recipe];

const defaultRuns = 8;
/** The requests that are kept back from the random pass, to shrink what it finds. */
const shrinkReserve = 70;
/** What it usually takes to repeat a failure. Shrinking one finding leaves this much for each of the others. */
const requestsPerRepeat = 8;
const maxTries = 3;

export function isSelected(id: string, prefixes: string[] | undefined): boolean {
  return !prefixes?.length || prefixes.some((prefix) => id.startsWith(prefix));
}

/** Checks one API: the directed pass, then random sequences. After each, new failures are repeated and shrunk. */
export async function runApi(session: Session, plan: Plan): Promise<Outcome> {
  const { api, budget, tally } = session;
  const wanted = (rule: Violation['rule']): boolean => isSelected(ruleId(api.name, rule), plan.rules);
  const all = scenariosOf(api);
  const everywhere = [...Object.values(wire), ...(api.everyAnswer?.rules ?? [])];
  const scenarios = all.filter(({ rules }) => [...rules, ...everywhere].some(wanted));
  let causes: Cause[] = [];
  let cutShort = 0;

  async function pass(
    phase: string,
    jobs: Job[],
    mayStart: () => boolean,
    width = budget.limits.concurrency,
  ): Promise<Violation[]> {
    const found: Violation[][] = jobs.map(() => []);
    let done = 0;
    const perform = async ([scenario, recipe]: Job, index: number): Promise<void> => {
      if (!mayStart()) return;
      const trials = await tryUntilConclusive(session, scenario, recipe);
      const last = trials.at(-1) as Trial;
      for (const { halt, rules } of last.halts) tally.halted(halt, rules);
      if (wasCutShort(last) && !scenario.inputs) cutShort++;
      found[index] = trials.flatMap(({ violations }) => violations).filter(({ rule }) => wanted(rule));
      plan.onProgress(phase, ++done, jobs.length, causes.length);
    };
    for (const stage of ['first', undefined, 'last'] as const) {
      const limit = pLimit(stage ? 1 : width);
      await Promise.all(jobs.map((job, index) => job[0].alone === stage && limit(perform, job, index)));
    }
    return found.flat();
  }

  async function confirmNew(): Promise<void> {
    const fresh = causes.filter(({ repeats }) => !repeats).sort((a, b) => urgency(b) - urgency(a));
    // One at a time, so that nothing else of ours can disturb the repeat.
    for (const [index, cause] of fresh.entries()) {
      const [{ recipe, rule }] = cause.violations as [Violation];
      const scenario = all.find(({ id }) => id === recipe.scenario) as Scenario;
      const othersNeed = (fresh.length - index) * requestsPerRepeat + session.ledger.pending;
      const hasRoom = (): boolean => !budget.stopped && budget.requests + othersNeed < budget.limits.requests;
      if (!(await confirm(session, scenario, cause, hasRoom))) {
        causes = causes.filter((other) => other !== cause);
        if (rule !== wire.answers)
          count(tally.inconclusive, `${ruleId(api.name, rule)} failed once and did not repeat`);
      }
      plan.onProgress('confirming', index + 1, fresh.length, causes.length);
    }
  }

  const directed = scenarios
    .filter(({ inputs }) => !inputs)
    .map((scenario): Job => [scenario, { scenario: scenario.id, seed: plan.seed, input: scenario.input }]);
  causes = groupByCause(await pass('directed', directed, () => true), tally.succeeded);
  await confirmNew();

  const hasRoom = (): boolean =>
    !budget.stopped && (plan.runs !== undefined || budget.requests + shrinkReserve < budget.limits.requests);
  // While the room decides how many sequences run, they go one at a time, so that a seed always gives the same ones.
  const width = plan.runs === undefined ? 1 : undefined;
  addRandom(causes, await pass('random', randomJobs(scenarios, plan), hasRoom, width));
  await confirmNew();

  return { causes, completed: 1 - cutShort / Math.max(1, directed.length) };
}

/** If the limits leave room for only some repeats, those go first that decide whether there is an error at all. */
function urgency({ violations: [first] }: Cause): number {
  if (first?.rule.severity !== 'error') return 0;
  return (first.mustRepeat ?? first.rule.mustRepeat) ? 2 : 1;
}

/** Takes the random scenarios in turn, so that each gets its share if the limits cut the pass short. */
function randomJobs(scenarios: Scenario[], { seed, runs = defaultRuns }: Plan): Job[] {
  if (runs < 1) return [];
  const drawn = scenarios.flatMap((scenario) => {
    const inputs = scenario.inputs ? fc.sample(scenario.inputs, { seed, numRuns: runs, unbiased: true }) : [];
    return inputs.map((input, round) => ({ round, job: [scenario, { scenario: scenario.id, seed, input }] as Job }));
  });
  return drawn.sort((a, b) => a.round - b.round).map(({ job }) => job);
}

async function tryUntilConclusive(session: Session, scenario: Scenario, recipe: Recipe): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (;;) {
    const t = await runTrial(session, scenario, recipe);
    trials.push(t);
    // An inconclusive probe is one of many, and is not worth all the others again.
    const ended = t.halts.some(({ halt, inProbe }) => halt.kind === 'inconclusive' && !inProbe);
    if (!ended || trials.length >= maxTries) return trials;
  }
}
