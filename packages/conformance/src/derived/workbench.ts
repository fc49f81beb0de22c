import type { Operation } from '../contract/contract.ts';
import { withValue } from '../contract/json.ts';
import type { Api, Scope } from '../engine/api.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { matches } from '../engine/expectation.ts';
import { Halt } from '../engine/halt.ts';
import type { Rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';
import type { Aside } from '../engine/trail.ts';
import type { Trial } from '../engine/trial.ts';
import { type Field, pathOf, requestFields } from './fields.ts';
import { sampleCall, sampleItems, sampleValue } from './sample.ts';
import type { Variant } from './variants.ts';

/** A trial for any API. */
export type AnyTrial = Trial<{ config: Trial['target']; answers: Record<string, unknown> }>;

/** Sends many variants of one operation's request. They share the things that they need, to save requests. */
export class Workbench {
  readonly #t: AnyTrial;
  readonly #api: Api;
  readonly #operation: Operation;
  readonly #fields: Field[];
  readonly #things = new Map<string, Aside<unknown>>();
  readonly #observed = new Map<number, Aside<unknown>>();

  constructor(t: Trial, operation: Operation) {
    this.#t = t as AnyTrial;
    this.#api = t.session.api;
    this.#operation = operation;
    this.#fields = requestFields(this.#api, operation);
  }

  scope(tenant: number): Scope {
    const once = async <T>(name: string, make: () => Promise<T>): Promise<T> => {
      const key = `${tenant} ${name}`;
      if (!this.#things.has(key)) this.#observed.delete(tenant);
      const thing = this.#things.get(key) ?? (await this.#t.trail.aside(make));
      this.#things.set(key, thing);
      this.#t.trail.cite(thing.exchanges);
      return thing.value as T;
    };
    return { tenant, once };
  }

  /** A tenant's ordinary valid request. */
  ordinary(tenant = 0, focus?: Field): Promise<Call> {
    return sampleCall(this.#fields, { t: this.#t, scope: this.scope(tenant), focus: focus?.location });
  }

  /** A tenant's ordinary value for a field. */
  valueOf(field: Field, tenant = 0): Promise<unknown> {
    return sampleValue(field, { t: this.#t, scope: this.scope(tenant) });
  }

  /** The ordinary request, changed in one field. */
  async varied(field: Field, variant: Pick<Variant, 'value' | 'items' | 'ordinary'>, tenant = 0): Promise<Call> {
    // The field's own ordinary value may need a fixture that the variant does not.
    const sampling = { t: this.#t, scope: this.scope(tenant), focus: field.location };
    let call: unknown = await sampleCall(withoutHint(this.#fields, field.location), sampling);
    let { value } = variant;
    if (variant.items !== undefined) value = await sampleItems(field, variant.items, sampling);
    if (variant.ordinary) value = await this.valueOf(field, tenant);
    for (const [location, other] of Object.entries({ ...field.hint.with?.(value), [field.location]: value })) {
      call = withValue(call, pathOf(location), other);
    }
    return call as Call;
  }

  /** Runs a probe. If it proves nothing, it is tried once more with fresh things. */
  probe(label: string, rules: Rule[], run: () => Promise<unknown>): Promise<void> {
    const guarded = async (retry: boolean): Promise<void> => {
      try {
        await run();
      } catch (error) {
        if (!(error instanceof Halt) || error.kind !== 'skipped') this.#reset();
        if (!retry || !(error instanceof Halt) || error.kind !== 'inconclusive') throw error;
        await guarded(false);
      }
    };
    return this.#t.probe(label, () => guarded(true), rules);
  }

  async send(call: Call): Promise<Exchange> {
    const exchange = await this.#t.call(this.#operation.id, call);
    if (exchange.ok && this.#operation.method !== 'GET') {
      this.#observed.clear();
      const consumed = (this.#api.consumes as string[] | undefined)?.includes(this.#operation.id);
      if (consumed || call.invalid) this.#reset();
    }
    return exchange;
  }

  /** Sends a request that should be refused, and checks that if it was, the `owner`'s things are as they were. */
  async sendWatched(
    call: Call,
    owner: number,
    judge: (exchange: Exchange) => unknown,
    readBack = false,
  ): Promise<void> {
    const t = this.#t;
    const before = this.#observed.get(owner) ?? (await this.#observe(owner));
    const scope = new Map(this.#things);
    const exchange = await this.send(call);
    judge(exchange);
    if (!before || (exchange.ok && !readBack)) return;
    if (exchange.ok) {
      // Reading is enough: a stored invalid value breaks the schema of the answer.
      for (const [key, thing] of scope) this.#things.set(key, thing);
      await this.#observe(owner);
      return this.#reset();
    }
    const after = await this.#observe(owner);
    if (!after) return;
    if (!matches(before.value, after.value)) t.trail.cite([...before.exchanges, ...after.exchanges]);
    t.same(requests.refusalChangesNothing, before.value, after.value, {
      message: `${this.#operation.id} answered ${exchange.status}, and yet something changed.`,
      operation: this.#operation.id,
    });
  }

  async #observe(tenant: number): Promise<Aside<unknown> | undefined> {
    const t = this.#t;
    const { observe } = this.#api;
    this.#observed.delete(tenant);
    if (!observe || this.#operation.method === 'GET') return undefined;
    // A broken read must not hide what the write does.
    await t.attempt(async () => {
      const seen = await t.trail.aside(() => observe(t, this.scope(tenant), this.#operation));
      if (seen.value !== undefined) this.#observed.set(tenant, seen);
    }, [requests.refusalChangesNothing]);
    return this.#observed.get(tenant);
  }

  #reset(): void {
    this.#things.clear();
    this.#observed.clear();
  }
}

function withoutHint(fields: Field[], location: string): Field[] {
  return fields.map((field) =>
    field.location === location
      ? { ...field, hint: { value: () => null } }
      : { ...field, children: withoutHint(field.children, location) },
  );
}
