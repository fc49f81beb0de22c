import fc from 'fast-check';
import pLimit from 'p-limit';
import { limitsFor } from '../engine/budget.ts';
import type { Halt } from '../engine/halt.ts';
import { ruleId } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { count } from '../engine/tally.ts';
import type { Violation } from '../engine/violation.ts';
import { scenariosOf } from './catalogue.ts';
import { absorb, type Cause, groupByCause, knownCause } from './causes.ts';
import { Confirmation, costOfConfirming } from './confirm.ts';
import { type Job, type JobResult, runJob } from './job.ts';
import type { Outcome } from './outcome.ts';
import { evidenceOf } from './outcome.ts';
import type { Selection } from './selection.ts';

export interface Plan {
  seed: number;
  /** How many sequences each random scenario runs. Default: as many as it asks for, and more as the limits allow. */
  runs?: number;
  selection: Selection;
  onProgress(phase: string, done: number, total: number, findings: number): void;
}

const usualRounds = 8;
/** The requests that are kept back from the sequences that may be left out, to confirm and shrink what they find. */
const lastReserve = 70;
/** With room for fewer requests, a sequence would get no further than its opening. */
const shortestSequence = 8;
/** How often a job runs again, after a failure in it proved to be none or it gave way to a repeat. */
const maxReruns = 2;
/** About how many requests a job sends. */
const usualJob = 30;

/**
 * Checks one API. The directed pass and the first random sequences must run, and what they find is confirmed before
 * anything else. Shrinking comes next, and more sequences get what is left.
 */
export async function runApi(session: Session, plan: Plan): Promise<Outcome> {
  const { seed, runs, selection } = plan;
  const scenarios = scenariosOf(session.api).filter((scenario) => selection.hasScenario(scenario));
  const directed = scenarios
    .filter(({ inputs }) => !inputs)
    .map((scenario): Job => ({ scenario, recipe: { scenario: scenario.id, seed, input: scenario.input } }));
  const random = scenarios.filter(({ inputs }) => inputs);
  // These go first: a sequence may run out of model turns, and a rule's only case may not.
  const onlyCases = random.filter(({ runs: own }) => own === 1);
  const randomJobs = jobsFrom(seed);
  const run = new ApiRun(session, plan, scenarios);
  await run.pass(
    'directed',
    directed.filter(({ scenario }) => !scenario.stresses),
  );
  await run.pass(
    'random',
    inTurn([...new Set([...onlyCases, ...random])].map((scenario) => randomJobs(scenario, 0, casesOf(scenario, runs)))),
  );
  await run.shrink();
  await run.pass(
    'directed',
    directed.filter(({ scenario }) => scenario.stresses),
  );
  for (let round = 1; runs === undefined && round < roundsFor(session) && hasRoomToSpare(session); round++) {
    const jobs = random.flatMap((scenario) => randomJobs(scenario, round, 1));
    // Those that need not run at all come after those that mix several operations.
    jobs.sort((a, b) => Number(a.scenario.runs === 0) - Number(b.scenario.runs === 0));
    const sent = session.budget.requests;
    await run.pass(
      'random',
      jobs.map((job) => ({ ...job, optional: true })),
    );
    await run.shrink();
    // Sequences that the settings leave nothing to do would otherwise go round and round.
    if (session.budget.requests === sent && round >= usualRounds) break;
  }
  return run.outcome;
}

/** How many of a random scenario's inputs must run. A rule with generated values has no other check, so it gets one. */
const casesOf = ({ runs: own }: Scenario, runs: number | undefined): number =>
  runs === undefined ? (own ?? 1) : own === 1 ? 1 : Math.max(runs, own ? 1 : 0);

/** Gives a random scenario's next jobs. */
function jobsFrom(runSeed: number): (scenario: Scenario, round: number, numRuns: number) => Job[] {
  const begun = new Map<Scenario, Iterator<unknown> | undefined>();
  return (scenario, round, numRuns) => {
    if (!scenario.inputs || numRuns === 0) return [];
    const seed = runSeed + round * 1_000_003;
    const series = begun.get(scenario) ?? scenario.series?.(seed);
    begun.set(scenario, series);
    const inputs = series
      ? Array.from({ length: numRuns }, () => series.next().value)
      : fc.sample(scenario.inputs, { seed, numRuns, unbiased: true });
    return inputs.map((input) => ({ scenario, recipe: { scenario: scenario.id, seed, input } }));
  };
}

/** Takes the scenarios' jobs in turn, so that each gets its share if the limits cut the pass short. */
function inTurn(jobs: Job[][]): Job[] {
  const rounds = Math.max(0, ...jobs.map(({ length }) => length));
  return Array.from({ length: rounds }, (_, round) => jobs.flatMap((own) => own[round] ?? [])).flat();
}

/**
 * Whoever raises the request limit wants a deeper run, and gets as many sequences as fit. So does a disposable target of
 * a built-in API. On any other, each sequence costs model turns or leaves things behind.
 */
function roundsFor({ api, budget, target }: Session): number {
  const isFree = target.disposable && !api.generic;
  return isFree || budget.limits.aim > limitsFor(api).aim ? budget.limits.aim : usualRounds;
}

/** Where each read has to wait, sequences that may be left out would take minutes. */
function hasRoomToSpare({ budget, lag }: Session): boolean {
  const { aim, requests } = budget.limits;
  return !budget.shortOf(lastReserve + shortestSequence + requests - aim) && !lag.evidence && budget.timeUsed < 0.8;
}

class ApiRun {
  readonly outcome: Outcome = { results: new Map(), causes: [], explained: new Map(), dismissed: [] };
  readonly #session: Session;
  readonly #plan: Plan;
  readonly #scenarios: Scenario[];
  readonly #shrunk = new Set<Cause>();

  constructor(session: Session, plan: Plan, scenarios: Scenario[]) {
    this.#session = session;
    this.#plan = plan;
    this.#scenarios = scenarios;
  }

  /** Runs jobs and confirms what they find. A job runs again if it gave way to that, or if its failure proved to be none. */
  async pass(phase: string, all: Job[]): Promise<void> {
    const { budget, lag } = this.#session;
    const known = [...this.outcome.causes];
    let standing: Violation[] = [];
    for (let jobs = all, round = 0; jobs.length > 0 && round <= maxReruns; round++) {
      const found = await this.#perform(phase, jobs, round < maxReruns);
      const gaveWay = budget.reserve > 0;
      budget.reserve = 0;
      standing = await this.#judge(known, [...standing, ...found]);
      if (budget.shortOf(1)) return;
      jobs = jobs.filter((job) => {
        const { omissions = [], violations = [], lagMs = 0 } = this.outcome.results.get(job) ?? {};
        const cut = gaveWay && omissions.some(({ halt }) => halt.kind === 'spent');
        const hasty =
          lagMs < lag.waitMs && omissions.some(({ halt }) => !halt.isDeliberate && typeof halt.details.by !== 'object');
        return (
          !job.optional && (cut || hasty || violations.some((one) => found.includes(one) && !standing.includes(one)))
        );
      });
      for (const job of jobs) job.patient = lag.suspected;
    }
  }

  async shrink(): Promise<void> {
    const { budget, ledger } = this.#session;
    const queue = this.outcome.causes.filter((cause) => !this.#shrunk.has(cause));
    for (const [index, cause] of queue.entries()) {
      this.#shrunk.add(cause);
      // Each gets an even share of what is left, and hands on what it does not use.
      const until = budget.requests + (budget.limits.requests - budget.requests) / (queue.length - index);
      const hasRoom = (): boolean => budget.requests < until && !budget.shortOf(ledger.pending + 4);
      await new Confirmation(this.#session, this.#scenarios, cause).shrink(hasRoom);
      this.#plan.onProgress('shrinking', index + 1, queue.length, this.outcome.causes.length);
    }
  }

  /** Runs jobs and gives their violations. Meanwhile it holds back the requests that confirming those will take. */
  async #perform(phase: string, jobs: Job[], mayPutOff: boolean): Promise<Violation[]> {
    const { api, budget, ledger } = this.#session;
    const { results, causes } = this.outcome;
    const fresh = new Map<Job, JobResult>();
    const found = (): Violation[] =>
      jobs
        .flatMap((job) => fresh.get(job)?.violations ?? [])
        .filter((violation) => this.#plan.selection.hasViolation(violation));
    const perform = async (job: Job, width: number): Promise<void> => {
      if (job.optional && !hasRoomToSpare(this.#session)) return;
      // What a job has sent is wasted if it is cut, so one that may not fit beside the repeats waits until after them.
      const tight =
        mayPutOff && !job.optional && budget.reserve > 0
          ? budget.shortOf(width * usualJob + ledger.pending)
          : undefined;
      // A sequence that may be left out ends where the room to spare does, so that what it finds can still be shrunk.
      const held = job.optional && width === 1 ? lastReserve : 0;
      budget.reserve += held;
      const result = tight ? notRun(job, tight) : await runJob(this.#session, job, width === 1);
      budget.reserve -= held;
      fresh.set(job, result);
      results.set(job, merged(results.get(job), result));
      if (result.violations.length > 0) {
        const likely = groupByCause(found(), evidenceOf(this.#session, this.outcome));
        const needed = likely.reduce(
          (sum, cause) => sum + (knownCause(causes, cause) ? 0 : costOfConfirming(cause)),
          0,
        );
        budget.reserve = Math.min(needed, Math.floor(budget.limits.requests / 3));
      }
      this.#plan.onProgress(phase, fresh.size, jobs.length, causes.length);
    };
    for (const stage of ['first', undefined, 'last'] as const) {
      // While the room decides how many sequences run, they go one at a time, so that a seed always gives the same ones.
      const width = stage || (!api.generic && jobs.some(({ optional }) => optional)) ? 1 : budget.limits.concurrency;
      const limit = pLimit(width);
      await Promise.all(jobs.map((job) => job.scenario.alone === stage && limit(perform, job, width)));
    }
    return found();
  }

  /**
   * Turns all of a pass's violations so far into confirmed causes, beside the `known` ones of earlier passes. They are
   * grouped anew each time, so that a cause does not depend on which jobs had to wait. Returns those that stand.
   */
  async #judge(known: Cause[], violations: Violation[]): Promise<Violation[]> {
    const { api, tally } = this.#session;
    const { outcome } = this;
    const earlier = new Map(outcome.explained);
    const grouped = groupByCause(violations, evidenceOf(this.#session, outcome));
    const standing: Violation[] = [];
    outcome.causes = [...known];
    // One at a time and gravest first, so that nothing else of ours disturbs a repeat and the limits cut the least.
    for (const [index, cause] of grouped.entries()) {
      const members = [...cause.violations];
      const owner = knownCause(known, cause);
      const confirmation = new Confirmation(this.#session, this.#scenarios, cause);
      if (owner) absorb(owner, cause);
      else if (
        confirmation.inherit(members.flatMap((one) => earlier.get(one) ?? [])) ||
        (await confirmation.confirm())
      ) {
        outcome.causes.push(cause);
      } else {
        outcome.dismissed.push(cause);
        for (const violation of members) outcome.explained.delete(violation);
        count(tally.inconclusive, `${ruleId(api.name, (members[0] as Violation).rule)} failed once and did not repeat`);
        continue;
      }
      standing.push(...members);
      for (const violation of members) outcome.explained.set(violation, owner ?? cause);
      this.#plan.onProgress('confirming', index + 1, grouped.length, outcome.causes.length);
    }
    return standing;
  }
}

function notRun({ scenario }: Job, halt: Halt): JobResult {
  return { trials: [], omissions: [{ halt, rules: scenario.rules }], violations: [], durationMs: 0 };
}

/** A job's second run replaces its first, but what the first has checked stays checked. */
function merged(earlier: JobResult | undefined, later: JobResult): JobResult {
  if (!earlier) return later;
  return { ...later, trials: [...earlier.trials, ...later.trials], durationMs: earlier.durationMs + later.durationMs };
}
