import { isUserError } from '@turnwise/files';
import fc, { type Arbitrary } from 'fast-check';
import type { TargetConfig } from '../config/target-schema.ts';
import { operationOf } from '../contract/contract.ts';
import type { Recipe } from '../report/report.ts';
import { admit } from './admit.ts';
import { broken, type Call, type Exchange } from './exchange.ts';
import { Halt } from './halt.ts';
import { judge } from './judge.ts';
import { type Patience, Settling } from './lag.ts';
import type { Rule, Transition } from './rule.ts';
import type { Session } from './session.ts';
import { wire } from './shared-rules.ts';
import { type Aside, Trail } from './trail.ts';
import type { Problem, Violation } from './violation.ts';

/** Names a transition. Without `to`, it leads back to its own state. */
export type Arrow = [subject: string, from: string, operation: string, to?: string];

export interface TrialOptions {
  recipe: Recipe;
  /** The rules that go unchecked if the trial ends early. */
  rules: Rule[];
  /** Set when a failure is being repeated: the one probe to run (`''` for none), or `true` for all. */
  focus?: string | true;
  patience?: Patience;
  /** No other scenario runs meanwhile. */
  alone?: boolean;
}

/** Why a part of a trial did not run, and the rules that it would have checked. */
export interface Omission {
  halt: Halt;
  rules: Rule[];
  /** The probe that it ended, if it ended no more than that. */
  probe?: string;
  /** The halt is an earlier part's, which this one depends on. */
  inherited?: boolean;
  /** The rules would only have echoed the failure that blocks them. */
  echoes?: boolean;
}

/** One run of one scenario. It is all that a scenario sees of the engine: requests, checks and fixtures. */
export class Trial {
  readonly violations: Violation[] = [];
  /** Why parts of it did not run. */
  readonly halts: Omission[] = [];
  /** The rules that it has checked, whether or not they held. */
  readonly checked = new Map<Rule, Set<string>>();
  /** The transitions that it has taken, each with the errors that were found meanwhile. */
  readonly transitions: [Transition, Violation[]][] = [];
  readonly settling: Settling;
  readonly trail = new Trail();
  readonly session: Session;
  /** The part of the scenario's input that has had an effect so far. A failure is repeated from it. */
  input: unknown;
  /** While true, probes do not run. */
  quiet = false;
  /** Set while the recipe names a probe or a command that the scenario has not shown to have. */
  unknownRecipe: boolean;
  readonly #options: TrialOptions;
  #probe: string | undefined;
  #last: Exchange | undefined;
  #expectedSuccess = false;
  #draws = 0;

  constructor(session: Session, options: TrialOptions) {
    this.session = session;
    this.input = options.recipe.input;
    this.#options = options;
    this.unknownRecipe = typeof options.focus === 'string' && options.focus !== '';
    this.settling = new Settling(session, options.patience);
  }

  /** Whether it repeats a failure. */
  get repeating(): boolean {
    return this.#options.focus !== undefined;
  }

  get scenario(): string {
    return this.#options.recipe.scenario;
  }

  get isPreflight(): boolean {
    return this.#options.recipe.scenario === 'preflight';
  }

  get readOnly(): boolean {
    return this.session.budget.limits.readOnly;
  }

  get target(): TargetConfig {
    return this.session.target;
  }

  /** A tenant's entry in the config. Skips if there is none. */
  tenant(index = 0): object {
    return this.need(this.target.tenants[index], `tenants[${index}]`);
  }

  /** A setting, by its path under the API's entry. Skips if it is unset or false. */
  need<T>(value: T, path: string): NonNullable<T> {
    if (value === undefined || value === null || value === false)
      this.skip(`Set apis.${this.session.api.name}.${path}.`);
    return value;
  }

  /** Ends the scenario because a setting leaves it out. `reason` names the setting. */
  skip(reason: string): never {
    throw new Halt('skipped', reason);
  }

  /** Ends the scenario because the target made a legal choice that leaves it nothing to judge. */
  inapplicable(reason: string): never {
    throw new Halt('inapplicable', reason);
  }

  /** Ends the scenario because what it saw proves nothing. It is tried again. */
  inconclusive(reason: string, remedy = 'Run again when the target is less busy.', unlessCheckedOn?: string): never {
    throw new Halt('inconclusive', reason, { remedy, unlessCheckedOn });
  }

  /** Ends a scenario that was meant to run and cannot. The run then does not pass. */
  undecided(reason: string, remedy: string): never {
    throw new Halt('undecided', reason, { remedy });
  }

  /** Ends the scenario after a failed check, where going on would only echo it. `operation` may have it instead. */
  stop(operation?: string): never {
    throw this.blocked(operation);
  }

  /** Notes rules whose checks are left out or bent, because after the last failure they would only echo it. */
  passOver(...rules: Rule[]): void {
    this.halts.push({ halt: this.blocked(), rules, probe: this.#probe, inherited: true, echoes: true });
  }

  /** The halt that `stop` throws, for a part that is to end later. */
  blocked(operation?: string): Halt {
    const by = operation ?? this.violations.findLast(({ rule }) => rule.severity === 'error') ?? this.violations.at(-1);
    const blame = typeof by === 'object' ? by.rule.id : 'another rule';
    return new Halt('blocked', `An earlier step broke ${blame}.`, { by: by ?? this.#last?.operation.id });
  }

  /** A text that is unique to this use. It marks what the run makes, and routes prompts to a script. */
  mark(): string {
    return this.session.mark();
  }

  /** A random value that is the same under the same seed. */
  draw<T>(arbitrary: Arbitrary<T>): T {
    return fc.sample(arbitrary, { seed: this.#options.recipe.seed + this.#draws++, numRuns: 1 })[0] as T;
  }

  /** Sends a request and holds the answer to the contract. Ends the scenario if that leaves nothing to learn. */
  async call(operation: string, given: Call = {}, expectedSuccess = false): Promise<Exchange> {
    const { api, contract, ledger, client } = this.session;
    const call = api.version ? await api.version.request(this, operation, given) : given;
    await this.settle();
    await this.settling.before(operationOf(contract, operation), call);
    const exchange = await admit(this, operation, call, async () => {
      const sent = await client.send(operation, call, this);
      this.trail.add(sent);
      this.settling.after([sent]);
      this.#last = sent;
      this.#expectedSuccess = expectedSuccess;
      return sent;
    });
    const seen = (): Exchange => api.version?.answer(this, exchange) ?? exchange;
    if (call.unjudged) return seen();
    this.#last = exchange;
    const sound = judge(exchange, {
      api,
      contract,
      isOurs: (id) => ledger.isOurs(id),
      pass: (rule) => this.pass(rule),
      check: (rule, holds, problem) => this.check(rule, holds, problem),
    });
    if (sound && !exchange.interference) this.#checkEveryAnswer(seen());
    return sound ? seen() : this.stop();
  }

  /** A field that this version lacks costs these rules their check, and the scenario nothing. */
  #checkEveryAnswer(exchange: Exchange): void {
    const { everyAnswer } = this.session.api;
    try {
      everyAnswer?.check(this, exchange);
    } catch (error) {
      if (!(error instanceof Halt && error.details.midway)) throw error;
      this.halts.push({ halt: new Halt('skipped', error.reason), rules: everyAnswer?.rules ?? [], inherited: true });
    }
  }

  /** Finds out whether a read that has just broken a rule only lagged. If it may have, the trial ends as `stale`. */
  settle(): Promise<void> {
    const send = ({ operation, call }: Exchange): Promise<Exchange> =>
      this.session.client.send(operation.id, call, this);
    return this.settling.lookAgain(send, !this.#options.alone && !this.repeating);
  }

  /** Holds a valid request to being accepted. A refusal ends the scenario. */
  requireSuccess(exchange: Exchange): void {
    const { ok, operation, call } = exchange;
    const message = `${operation.id} refused a valid request with ${this.session.describe(exchange)}.`;
    const problem = { message, operation: operation.id, cause: call.about, harm: 'answer' as const };
    if (!this.check(wire.validAccepted, ok, problem)) this.stop();
  }

  /** Checks that an answer is a refusal with one of `statuses`, or with any if there are none. True if it was refused. */
  refused(rule: Rule, exchange: Exchange, what: string, statuses: number[] = [], cause?: string): boolean {
    const { ok, status, operation } = exchange;
    this.check(rule, !ok && (statuses.length === 0 || statuses.includes(status)), {
      message: ok ? `${operation.id} accepted ${what}.` : `${operation.id} refused ${what} with the wrong status.`,
      expected: statuses.length === 1 ? statuses[0] : statuses.join(' or ') || 'a refusal',
      received: this.session.api.describeRefusal?.(exchange) ?? status,
      operation: operation.id,
      cause: ok ? cause : [cause, 'status'].filter(Boolean).join('-'),
      isRefusal: true,
      harm: ok ? undefined : 'status',
    });
    return !ok;
  }

  /** Records that a rule held. */
  pass(rule: Rule, operation = rule.operation ?? this.#last?.operation.id ?? ''): void {
    this.checked.set(rule, (this.checked.get(rule) ?? new Set<string>()).add(operation));
  }

  /** Records that a rule held or was broken. Returns `holds`. */
  check(rule: Rule, holds: boolean, problem: Problem): boolean {
    const violation = holds ? undefined : this.violation(rule, problem);
    const excuse = violation && this.session.api.version?.excuse(this, violation);
    if (excuse?.details.midway) throw excuse;
    if (excuse) {
      this.halts.push({ halt: excuse, rules: [rule], probe: this.#probe });
      return true;
    }
    this.pass(rule, problem.operation);
    if (!violation) return true;
    this.violations.push(violation);
    this.settling.note(violation);
    return false;
  }

  /** A problem with the steps that have led to it. It is not recorded. */
  violation(rule: Rule, problem: Problem): Violation {
    return {
      ...problem,
      rule,
      operation: problem.operation ?? rule.operation ?? this.#last?.operation.id ?? '',
      exchanges: this.trail.shown(),
      answer: this.#last,
      expectedSuccess: this.#expectedSuccess,
      recipe: { ...this.#options.recipe, probe: this.#probe, input: this.input },
    };
  }

  /** A response field that the scenario cannot go on without. Its absence is a warning, and ends the scenario. */
  present<T>(value: T, field: string): NonNullable<T> {
    if (value === broken) this.stop();
    const there = value !== undefined && value !== null;
    if (!this.check(wire.fieldsPresent, there, { message: `The answer has no ${field}.`, cause: field })) {
      this.inapplicable(`${this.#last?.operation.id} answered without ${field}.`);
    }
    return value as NonNullable<T>;
  }

  /**
   * Runs a part that stands by itself. If it ends early the scenario goes on, its requests are left out of other
   * parts' findings, and its own failure is repeated without the other probes. `rules` are those that it checks.
   */
  async probe(label: string, run: () => Promise<unknown>, rules?: Rule[]): Promise<void> {
    const { focus } = this.#options;
    const outer = this.#probe;
    if (outer === undefined && (this.quiet || (typeof focus === 'string' && focus !== label))) return;
    this.#probe = outer ?? label;
    this.unknownRecipe = false;
    try {
      // A repeat shows all that it sent, so that the steps in the report are the ones that failed.
      await this.attempt(focus === undefined ? () => this.trail.aside(run) : run, rules);
    } finally {
      this.#probe = outer;
    }
  }

  /** Runs a part and notes why it ended early, if it did. Only what ends the whole scenario goes further. */
  async attempt(run: () => Promise<unknown>, rules = this.#options.rules): Promise<Halt | undefined> {
    try {
      await run();
      return undefined;
    } catch (error) {
      if (isUserError(error) || (error instanceof Halt && error.endsScenario)) throw error;
      const halt = error instanceof Halt ? error : this.#explain(error);
      this.halts.push({ halt, rules, probe: this.#probe });
      return halt;
    }
  }

  /** Marks one of the API's transitions as taken by `run`. It fails if any rule is broken meanwhile. */
  async through<T>([subject, from, operation, to = from]: Arrow, run: () => Promise<T>): Promise<T> {
    const transition = this.session.api.transitions.find(
      (known) => known.subject === subject && known.from === from && known.operation === operation && known.to === to,
    );
    if (!transition) throw new Error(`No transition of a ${subject} leads from ${from} to ${to} by ${operation}`);
    const before = this.violations.length;
    let taken = false;
    try {
      const result = await run();
      taken = true;
      return result;
    } finally {
      const errors = this.violations.slice(before).filter(({ rule }) => rule.severity === 'error');
      if (taken || errors.length > 0) this.transitions.push([transition, errors]);
    }
  }

  /** Makes something once for the whole run, where things are scarce or cannot be removed. Others use it too. */
  async shared<T>(key: string, make: () => Promise<T>): Promise<T> {
    const { value, exchanges } = await this.session.share(key, () => this.trail.aside(make));
    this.trail.cite(exchanges);
    this.settling.after(exchanges);
    return value;
  }

  /** Hands on a thing that this scenario is done with, unchanged since `made`, to save another the making. */
  spare(kind: string, made: Aside<unknown>): void {
    if (!this.repeating) this.session.stock(kind, made);
  }

  /** A thing that another scenario has spared, or else a new one. */
  async reuse<T>(kind: string, make: () => Promise<T>): Promise<T> {
    const spared = this.repeating ? undefined : this.session.unstock(kind, this);
    if (!spared) return make();
    this.trail.cite(spared.exchanges);
    return spared.value as T;
  }

  /** Waits, within the run's time limit. */
  sleep(ms: number): Promise<void> {
    return this.session.budget.sleep(ms);
  }

  #explain(error: unknown): Halt {
    // Scenarios trust the schema, so they trip over an answer that was reported for breaking it.
    const by = this.violations.findLast(({ rule }) => rule === wire.schema);
    if (error instanceof TypeError && by) return new Halt('blocked', `An earlier step broke ${by.rule.id}.`, { by });
    const missed = this.halts.find(({ halt }) => halt.details.midway)?.halt;
    if (missed) return missed;
    const reason = `The suite itself failed in ${this.#options.recipe.scenario}: ${error}.`;
    return new Halt('undecided', reason, { remedy: 'Please report this, with the seed.' });
  }
}
