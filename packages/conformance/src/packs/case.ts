import { type Exchange, holdsBroken } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Trial } from '../engine/trial.ts';
import type { Model } from '../resources/resource.ts';
import { Scope } from '../resources/scope.ts';
import { responseOf, Sent, toCall } from './calls.ts';
import { createExpect } from './expect.ts';
import { at, Failure, problemOf } from './failure.ts';
import { Maker } from './maker.ts';
import { comparable } from './matchers.ts';
import type { Mentions } from './mentions.ts';
import { operationNamed, unknownOperation } from './names.ts';
import type { PackRule, RuleContext, Tenant } from './rule.ts';

/** A pack's rule, made ready to run. */
export interface Compiled {
  rule: Rule;
  check: PackRule['check'];
  mentions: Mentions;
  model: Model;
  /** What names the pack in errors. */
  source: string;
}

/** One run of a rule's `check`. It stands between the user's code, which may do anything, and the engine. */
export class Case {
  readonly #t: Trial;
  readonly #compiled: Compiled;
  readonly #inFlight = new Set<Promise<unknown>>();
  /** The calls that nothing has awaited. */
  readonly #unread = new Set<Promise<unknown>>();
  readonly #maker = new Maker();
  /** Why the engine ended the case. The user's code cannot undo that with a `catch`. */
  #ended: unknown;
  #closed = false;
  #expectations = 0;

  constructor(t: Trial, compiled: Compiled) {
    this.#t = t;
    this.#compiled = compiled;
  }

  async run(given: Record<string, unknown>): Promise<void> {
    const [t, { rule, mentions }] = [this.#t, this.#compiled];
    if (mentions.other) this.#needTenant(1);
    const thrown = await this.#check(given).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    this.#closed = true;
    const unawaited = this.#inFlight.size + this.#unread.size > 0;
    // What is still being made has to be known before the clean-up.
    await Promise.allSettled(this.#inFlight);
    if (this.#ended) throw this.#ended;
    if (thrown) return this.#explain(thrown.error);
    if (unawaited) throw this.#mistake('did not wait for a call.', 'Await each call, make and toBeRefused.');
    if (t.trail.sent === 0 || (this.#expectations === 0 && !mentions.asserts))
      throw this.#mistake('checked nothing.', 'Make it expect something of an answer.', anyCase);
    t.pass(rule);
    t.pass(rule, anyCase);
  }

  /** Runs the user's code, for as long as the run lasts. */
  async #check(given: Record<string, unknown>): Promise<void> {
    const { budget } = this.#t.session;
    let watch: NodeJS.Timeout | undefined;
    const cut = new Promise((_, reject) => {
      watch = setInterval(() => budget.signal.aborted && reject(budget.halt), 250);
    });
    try {
      await Promise.race([this.#compiled.check(this.#context(), given), cut]);
    } finally {
      clearInterval(watch);
    }
  }

  #context(): RuleContext {
    return {
      ...this.#tenant(0),
      other: this.#tenant(1),
      expect: createExpect({ held: () => this.#expectations++, echo: () => this.#end(this.#t.blocked()) }),
      unique: () => this.#t.mark(),
      skip: (reason) => this.#end(new Halt('inapplicable', String(reason))),
    };
  }

  #tenant(tenant: number): Tenant {
    const { contract } = this.#compiled.model;
    const scope = new Scope(this.#t, this.#compiled.model, tenant);
    const method = (name: string) => (request: unknown) => {
      const operation = operationNamed(contract, name);
      if (!operation) throw new TypeError(unknownOperation(contract, name));
      const call = { ...toCall(operation, request), tenant };
      const sent = this.#track(tenant, () => this.#t.call(operation.id as never, call));
      this.#unread.add(sent);
      const take = (): Promise<Exchange> => {
        this.#unread.delete(sent);
        return sent;
      };
      return new Sent(take, (exchange) => this.#refusal(exchange));
    };
    return {
      // With a `then`, it would be taken for a promise.
      api: new Proxy(
        {},
        { get: (_, name) => (typeof name === 'string' && name !== 'then' ? method(name) : undefined) },
      ),
      make: (name, fields, path) => {
        const make = this.#maker.prepare(scope, name, fields, path);
        return this.#track(tenant, make);
      },
    };
  }

  /** Does work for the user's code. Once the check is over that code is never woken, so it can throw at nobody. */
  #track<T>(tenant: number, work: () => Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve, reject) => {
      if (this.#closed) return;
      const running = (async () => {
        if (this.#ended) throw this.#ended;
        this.#needTenant(tenant);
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

  #needTenant(index: number): void {
    const { target, session } = this.#t;
    if (index === 0 || target.tenants[index]) return;
    const setting = `apis.${session.api.name}.tenants[${index}]`;
    this.#t.skip(session.api.generic ? `Give a second tenant, with --other-header or ${setting}.` : `Set ${setting}.`);
  }

  #end(halt: Halt): never {
    this.#ended ??= halt;
    throw halt;
  }

  #refusal(exchange: Exchange): Error {
    const { operation, status } = exchange;
    const message = `${operation.id} refused the request with ${this.#t.session.describe(exchange)}.`;
    const problem = { message, expected: 'a success', received: status, operation: operation.id, isRefusal: true };
    return Object.assign(new Failure(problem), responseOf(exchange));
  }

  #explain(error: unknown): void {
    if (error instanceof Halt) throw error;
    const problem = problemOf(error);
    // A rule trusts the schema, so it trips over an answer that was reported for breaking it.
    const by = this.#t.violations.findLast(({ rule }) => rule === wire.schema);
    const isEcho = problem ? !(error instanceof Failure) && holdsBroken(problem.received) : error instanceof TypeError;
    if (by && isEcho) throw new Halt('blocked', `An earlier step broke ${by.rule.id}.`, { by });
    if (!problem)
      throw this.#mistake(`threw${at(error)}: ${String(error).replace(/(?<![.?])$/, '.')}`, 'Fix the rule.');
    const [expected, received] = [problem.expected, problem.received].map(comparable);
    this.#t.check(this.#compiled.rule, false, { ...problem, expected, received });
  }

  #mistake(what: string, remedy: string, unlessCheckedOn?: string): Halt {
    const { rule, source } = this.#compiled;
    const reason = `${ruleId(this.#t.session.api.name, rule)} in ${source} ${what}`;
    return new Halt('undecided', this.#t.session.secrets.hideText(reason), { remedy, unlessCheckedOn });
  }
}

/** In place of an operation. A case may find nothing to expect, as in a loop over no items, if another case does. */
const anyCase = '';
