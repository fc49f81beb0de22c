import type { Operation } from '../../contract/contract.ts';
import type { Call, Exchange } from '../../engine/exchange.ts';
import type { Rule } from '../../engine/rule.ts';
import { wire } from '../../engine/shared-rules.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Draft } from '../../resources/draft.ts';
import { sentIn, type Values } from '../../resources/inputs.ts';
import { recordIn } from '../../resources/records.ts';
import { lineageOf, type Model, type Resource } from '../../resources/resource.ts';
import { createdBy, madeInPath } from '../../resources/safety.ts';
import { Scope } from '../../resources/scope.ts';
import { keyInputs, lessonsOf } from '../../resources/template.ts';
import { isRead } from '../../resources/verbs.ts';
import { type Probe as AnyProbe, Bench } from '../bench.ts';
import { steady } from '../compare.ts';
import { listsOf, readPage } from '../list-reader.ts';
import { unchangedRule } from '../rules.ts';

export type Probe = AnyProbe<InferredBench>;

/** The resource that an operation is about: the one that it makes, lists or is a part of, or else the last in its path. */
export function subjectOf(model: Model, operation: Operation): Resource | undefined {
  const own = model.resources.find(
    ({ lists, read, updates, key }) =>
      lists.some((list) => list.operation === operation) ||
      (key.length === 0 && [read, ...updates].includes(operation)),
  );
  return createdBy(model, operation) ?? own ?? madeInPath(model, operation).at(-1);
}

/** A bench whose things are those of the inferred resources, and whose ordinary request is found by trying. */
export class InferredBench extends Bench {
  readonly model: Model;
  readonly scope: Scope;
  readonly subject: Resource | undefined;
  #filled: Exchange | undefined;

  constructor(t: Trial, model: Model, operation: Operation) {
    super(t, operation, InferredBench.watches(model, operation));
    this.model = model;
    this.scope = new Scope(t, model);
    this.scope.reuses = true;
    this.subject = subjectOf(model, operation);
  }

  /** The rule that refusals of an operation are held to, if what they might change can be read. */
  static watches(model: Model, operation: Operation): Rule | undefined {
    const subject = subjectOf(model, operation);
    if (!subject || isRead(operation)) return undefined;
    const canBeRead = subject.creates.includes(operation)
      ? listsOf(model, subject).length > 0 && subject.parent
      : subject.read && !model.withheld(subject.read);
    return canBeRead ? unchangedRule(subject) : undefined;
  }

  /** Whether any request to the operation has succeeded. Without that, a refusal proves nothing. */
  get isReached(): boolean {
    return lessonsOf(this.model).templates.has(this.operation.id);
  }

  /** Ends a probe that has nothing to judge until the operation has succeeded, and says what that lacked. */
  needSuccess(): void {
    const { id } = this.operation;
    if (!this.isReached) this.t.inapplicable(lessonsOf(this.model).lacks.get(id) ?? `${id} never succeeded.`);
  }

  /** Gives a list something to show, and a part of a thing something to lose. */
  async furnish(): Promise<void> {
    const { subject, operation, scope, model, t } = this;
    const write = subject?.creates[0] ?? subject?.updates[0];
    if (
      !subject ||
      !write ||
      model.withheld(write) ||
      madeInPath(model, operation).includes(subject) ||
      subject.creates.includes(operation)
    )
      return;
    if (lessonsOf(model).lacks.has(write.id)) return;
    if (subject.creates.length > 0) await t.attempt(() => scope.thing(subject), []);
    else if (!this.#filled && isRead(operation)) {
      await t.attempt(async () => {
        this.#filled = await scope.call(write, {}, { unjudged: true });
      }, []);
    }
    if (this.#filled) t.trail.cite([this.#filled]);
  }

  async request(values?: Values): Promise<Draft> {
    await this.furnish();
    return this.scope.request(this.operation, values);
  }

  /** Sends a request that may well succeed. The refusals before it are checked first, while they still can be. */
  async send(call: Call): Promise<Exchange> {
    await this.t.trail.aside(() => this.watch.settle());
    return this.#send(call);
  }

  async #send(call: Call): Promise<Exchange> {
    const answer = await this.scope.send(this.operation, call);
    if (answer.ok || answer.status >= 500) this.used(answer);
    return answer;
  }

  /** After a change, the next request gets new things where the old would not do. */
  used({ operation, call }: Exchange): void {
    if (isRead(operation)) return;
    this.watch.forget();
    const last = madeInPath(this.model, operation).at(-1);
    const isRepeatable = this.model.resources.some(({ creates, updates }) =>
      [...creates, ...updates].includes(operation),
    );
    const renames =
      keyInputs(this.model, operation).some(({ name }) => name in sentIn({ operation, call })) &&
      !createdBy(this.model, operation);
    if (last && (!isRepeatable || renames || (call.invalid && !this.subject?.creates.includes(operation))))
      this.scope.forget(last);
  }

  /** Sends a request that should be refused, and watches that it then changes nothing. */
  async sendWatched(call: Call, judge?: (answer: Exchange) => unknown): Promise<Exchange> {
    if (this.isReached) await this.watch.begin(0);
    const answer = await this.#send(call);
    if (answer.status >= 500) return answer;
    await judge?.(answer);
    if (!answer.ok) await this.watch.refused(0, answer.status);
    return answer;
  }

  /** What a read has used is as good as new, unless another request had to come before it. */
  finish(): void {
    const { t, model, operation, scope } = this;
    const hasWritten = this.#filled !== undefined || lessonsOf(model).templates.get(operation.id)?.after !== undefined;
    if (
      isRead(operation) &&
      this.isReached &&
      !hasWritten &&
      t.violations.every(({ rule }) => rule !== wire.noServerError)
    )
      scope.spare();
  }

  protected reset(): void {
    const root = lineageOf(this.subject).at(-1);
    if (root) this.scope.forget(root);
    this.watch.forget();
  }

  protected async observe(): Promise<unknown> {
    const { subject, scope, model, operation } = this;
    if (!subject) return undefined;
    const [list] = subject.creates.includes(operation) ? listsOf(model, subject) : [];
    if (list) return steady((await readPage(scope, list, {}))?.rows);
    const answer = await scope.call(subject.read as Operation);
    return answer.status >= 500
      ? undefined
      : { status: answer.status, ...(steady(answer.ok ? recordIn(answer) : {}) as object) };
  }
}
