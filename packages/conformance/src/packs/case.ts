import { isUserError } from '@turnwise/files';
import { type Call, type Exchange, holdsBroken } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Trial } from '../engine/trial.ts';
import type { Model } from '../resources/resource.ts';
import type { RuleResponse } from './call-types.ts';
import { exchangeOf, Lazy, responseOf, Sent, toCall } from './calls.ts';
import { at, Failure, problemOf } from './failure.ts';
import type { RuleRef } from './findings.ts';
import { comparable } from './matchers.ts';
import { operationNamed, unknownOperation } from './names.ts';
import type { RuleBook } from './rule-book.ts';
import { hearStrays } from './strays.ts';

/** What all of one pack's code runs with. */
export interface Setting {
  book: RuleBook;
  /** The resources, which are inferred only if the pack makes use of them. */
  model(): Model;
  contract: Model['contract'];
  /** What names the pack in errors. */
  source: string;
  /** No test has vouched for the pack, as one has for each that is built in. */
  isUsers: boolean;
}

/** Whose code it is, if it is a rule's. */
export interface Owner {
  rule: Rule;
  /** Whether a refusal breaks the rule, and not `requests/valid-accepted`. */
  ownsRefusals: boolean;
}

/** One run of a function of a pack. It stands between that code, which may do anything, and the engine. */
export class Case {
  readonly t: Trial;
  readonly setting: Setting;
  /** How many expectations have had a verdict. */
  expectations = 0;
  /** The code has ended, so a failure has nobody to be thrown at. */
  isOver = false;
  readonly #owner: Owner | undefined;
  readonly #inFlight = new Set<Promise<unknown>>();
  /** The calls that nothing has awaited. */
  readonly #unread = new Set<Promise<unknown>>();
  readonly #failures: Failure[] = [];
  /** Why the engine ended the case, or the present part of it. The pack's code cannot undo that with a `catch`. */
  #ended: unknown;
  /** Nothing more is sent. */
  #closed = false;
  /** Ends each callback that is still running. */
  readonly #cuts = new Set<(reason: unknown) => void>();

  constructor(t: Trial, setting: Setting, owner?: Owner) {
    this.t = t;
    this.setting = setting;
    this.#owner = owner;
  }

  /** Runs the pack's code, for as long as the run lasts. It throws nothing but what the engine knows how to take. */
  async run<T>(code: () => T): Promise<Awaited<T>> {
    const { budget } = this.t.session;
    let watch: NodeJS.Timeout | undefined;
    const cut = new Promise<never>((_, reject) => {
      watch = setInterval(() => budget.signal.aborted && reject(budget.halt), 250);
    });
    const strays: unknown[] = [];
    const stopHearing =
      this.setting.isUsers &&
      hearStrays((error) => (!(error instanceof Failure) || this.#failures.includes(error)) && strays.push(error));
    const [outcome] = await Promise.allSettled([Promise.race([this.guard(code), cut])]);
    clearInterval(watch);
    this.#closed = true;
    this.isOver = true;
    const unawaited = this.#inFlight.size + this.#unread.size > 0;
    // A part that still runs would wait for ever, since its calls never wake it now.
    for (const end of this.#cuts) end(outcome.status === 'rejected' ? outcome.reason : this.#didNotWait());
    // What is still being made has to be known before the clean-up.
    await Promise.allSettled(this.#inFlight);
    if (stopHearing) await stopHearing();
    this.#withdrawCaught();
    if (outcome.status === 'rejected') throw outcome.reason;
    if (unawaited) throw this.#didNotWait();
    if (strays.length > 0) {
      const remedy = 'Await each async function, and write for … of in place of forEach.';
      throw this.mistake(`was running when a function that nothing awaits threw${at(strays[0])}.`, remedy);
    }
    return outcome.value;
  }

  /** The same for code that sends nothing, which may run more than once. */
  runNow<T>(code: () => T): T {
    this.isOver = false;
    this.resume();
    this.#closed = true;
    try {
      const value = code();
      if (value instanceof Promise) value.catch(() => {});
      if (value instanceof Promise || this.#unread.size > 0)
        throw this.mistake('waited or sent a request where neither is possible.', 'Do that in a check.');
      return value;
    } catch (error) {
      throw this.#explain(error);
    } finally {
      this.isOver = true;
    }
  }

  /** Runs a callback of the pack's. If the engine ended it, the code around it may go on. */
  guard<T>(code: () => T): Promise<Awaited<T>> {
    return new Promise((resolve, reject) => {
      if (this.#closed) return reject(this.#didNotWait());
      this.#cuts.add(reject);
      void this.#guard(code)
        .finally(() => this.#cuts.delete(reject))
        .then(resolve, reject);
    });
  }

  /** Hands the pack's code a step that it has to await, and whose failure it may catch. */
  step<T>(running: Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve, reject) => {
      const settled: Promise<unknown> = running
        .finally(() => this.#inFlight.delete(settled))
        .then(
          (value) => this.#closed || resolve(value),
          (error: unknown) => this.#closed || reject(error),
        );
      this.#inFlight.add(settled);
    });
    result.catch(() => {});
    this.#unread.add(result);
    return new Lazy(() => {
      this.#unread.delete(result);
      return result;
    });
  }

  #didNotWait(): Halt {
    return this.mistake('did not wait for a call.', 'Await each call, make, toBeRefused, part and other step.');
  }

  async #guard<T>(code: () => T): Promise<Awaited<T>> {
    try {
      const value = await code();
      if (this.#ended) throw this.#ended;
      return value;
    } catch (error) {
      throw this.#explain(this.#ended ?? error);
    }
  }

  /** Has the code go on after a part of it has ended early. */
  resume(): void {
    this.#ended = undefined;
  }

  rule(ref?: RuleRef): Rule {
    const rule = ref === undefined ? this.#owner?.rule : this.setting.book.get(ref);
    if (!rule) throw new TypeError('Outside a rule, an expectation has to name the rule that it is about.');
    return rule;
  }

  responseOf(exchange: Exchange): RuleResponse {
    return responseOf(exchange, this.t.session.describe(exchange));
  }

  toCall(name: string, request: unknown, tenant = 0): [string, Call] {
    const { contract } = this.setting;
    const operation = operationNamed(contract, name);
    if (!operation) throw new TypeError(unknownOperation(contract, name));
    const call = toCall(operation, request);
    const { onEvent } = call;
    if (onEvent) {
      // Thrown into the stream's reader, an error would pass for a lost connection.
      call.onEvent = (event) => {
        try {
          return onEvent(event);
        } catch (error) {
          this.#ended ??= this.#explain(error);
          return 'leave';
        }
      };
    }
    return [operation.id, { ...call, tenant: call.tenant ?? tenant }];
  }

  send(name: string, request: unknown, tenant: number): Sent {
    const [operation, call] = this.toCall(name, request, tenant);
    const answer = this.track(tenant, async () => {
      // By then, the code has said whether it wants a success or any answer.
      await undefined;
      return this.responseOf(await this.t.call(operation, call, sent.expectsSuccess));
    });
    this.#unread.add(answer);
    const sent: Sent = new Sent({
      take: () => {
        this.#unread.delete(answer);
        return answer;
      },
      require: (response) => this.#require(response),
    });
    return sent;
  }

  /** Does work for the pack's code. Once the case is over that code is never woken, so it can throw at nobody. */
  track<T>(tenant: number, work: () => Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve, reject) => {
      if (this.#closed) return;
      const running = (async () => {
        if (this.#ended) throw this.#ended;
        this.needTenant(tenant);
        return work();
      })()
        .finally(() => this.#inFlight.delete(running))
        .then(
          (value) => this.#closed || resolve(value),
          (error: unknown) => {
            this.#ended ??= error;
            if (!this.#closed) reject(error);
          },
        );
      this.#inFlight.add(running);
    });
    result.catch(() => {});
    return result;
  }

  needTenant(index: number): void {
    const { target, session } = this.t;
    if (index === 0 || target.tenants[index]) return;
    const setting = `apis.${session.api.name}.tenants[${index}]`;
    this.t.skip(session.api.generic ? `Give a second tenant, with --other-header or ${setting}.` : `Set ${setting}.`);
  }

  /** Calls the engine, which may end the case. */
  ask<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      this.#ended ??= error;
      throw error;
    }
  }

  /** Ends the code at the violation that has just been recorded. */
  fail(): Failure {
    const failure = new Failure(this.t.violations.at(-1) as Failure['violation']);
    this.#failures.push(failure);
    return failure;
  }

  mistake(what: string, remedy: string, unlessCheckedOn?: string): Halt {
    const { api, secrets } = this.t.session;
    const whose = this.#owner ? ruleId(api.name, this.#owner.rule) : 'A function';
    const reason = secrets.hideText(`${whose} in ${this.setting.source} ${what}`);
    return new Halt('undecided', reason, { remedy, unlessCheckedOn });
  }

  #require(response: RuleResponse): RuleResponse {
    const { t } = this;
    const { ok, operation, status, summary, headers, body } = response;
    if (!this.#owner?.ownsRefusals) this.ask(() => t.requireSuccess(exchangeOf(response) as Exchange));
    else if (!ok) {
      const message = `${operation} refused the request with ${summary}.`;
      const problem = { message, expected: 'a success', received: status, operation, isRefusal: true };
      if (this.ask(() => t.check(this.rule(), false, problem))) this.ask(() => t.inapplicable(message));
      throw Object.assign(this.fail(), { status, headers, body });
    }
    return response;
  }

  #explain(error: unknown): unknown {
    const { t } = this;
    if (error instanceof Failure && this.#failures.includes(error))
      this.#failures.splice(this.#failures.indexOf(error), 1);
    if (error instanceof Halt || isUserError(error)) return error;
    const problem = problemOf(error);
    // A rule trusts the schema, so it trips over an answer that was reported for breaking it.
    const by = t.violations.findLast(({ rule }) => rule === wire.schema);
    if (by && (problem ? holdsBroken(problem.received) : error instanceof TypeError))
      return new Halt('blocked', `An earlier step broke ${by.rule.id}.`, { by });
    if (!problem || !this.#owner) {
      const missed = t.halts.find(({ halt }) => halt.details.midway)?.halt;
      return missed ?? this.mistake(`threw${at(error)}: ${String(error).replace(/(?<![.?])$/, '.')}`, 'Fix the rule.');
    }
    const [expected, received] = [problem.expected, problem.received].map(comparable);
    if (t.check(this.rule(), false, { ...problem, expected, received }))
      return new Halt('inapplicable', problem.message);
    return new Failure(t.violations.at(-1) as Failure['violation']);
  }

  /** A failure that the code has caught is none. */
  #withdrawCaught(): void {
    const { violations } = this.t;
    for (const { violation } of this.#failures)
      if (violations.includes(violation)) violations.splice(violations.indexOf(violation), 1);
  }
}
