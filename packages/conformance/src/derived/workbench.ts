import type { Operation } from '../contract/contract.ts';
import { withValue } from '../contract/json.ts';
import type { Api, Scope } from '../engine/api.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import type { Rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';
import type { Aside } from '../engine/trail.ts';
import type { Trial } from '../engine/trial.ts';
import { Watch } from '../engine/watch.ts';
import { type Field, pathOf, requestFields } from './fields.ts';
import { sampleCall, sampleItems, sampleValue } from './sample.ts';
import type { Variant } from './variants.ts';

type AnyTrial = Trial<{ config: Trial['target']; answers: Record<string, unknown> }>;

/** One derived request and the check of its answer. */
export interface Probe {
  label: string;
  rules: Rule[];
  run(t: Trial, bench: Workbench): Promise<unknown>;
}

const foreignThings = 'things of the second tenant';

/** Sends many variants of one operation's request. They share the things that they need, to save requests. */
export class Workbench {
  /** Set when the ordinary request failed. Every valid variant of it would too. */
  broken: Halt | undefined;
  /** Set when a request with no valid credential was let in. Every other bad credential would be too. */
  wideOpen: Halt | undefined;
  readonly #t: AnyTrial;
  readonly #api: Api;
  readonly #operation: Operation;
  readonly #fields: Field[];
  readonly #things = new Map<string, Aside<unknown>>();
  readonly #watch: Watch;
  #inherited = false;

  constructor(t: Trial, operation: Operation) {
    this.#t = t as AnyTrial;
    this.#api = t.session.api;
    this.#operation = operation;
    this.#fields = requestFields(this.#api, operation);
    const { observe } = this.#api;
    const watched = observe && {
      rule: requests.refusalChangesNothing,
      observe: (tenant: number) => observe(t, this.scope(tenant), operation),
    };
    this.#watch = new Watch(t, operation.id, operation.method === 'GET' ? undefined : watched);
  }

  scope(tenant: number): Scope {
    const once = async <T>(name: string, make: () => Promise<T>): Promise<T> => {
      const key = `${tenant} ${name}`;
      if (tenant === 1 && !this.#inherited) await this.#inherit();
      if (!this.#things.has(key)) {
        await this.#watch.settle();
        this.#watch.forget();
      }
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
    // An id's own ordinary value may need a fixture that the variant does not.
    const sampling = { t: this.#t, scope: this.scope(tenant), focus: field.location };
    let call: unknown = await sampleCall(withoutHint(this.#fields, field.location), sampling);
    let { value } = variant;
    if (variant.items !== undefined) value = await sampleItems(field, variant.items, sampling);
    if (variant.ordinary) value = await this.valueOf(field, tenant);
    for (const [location, other] of Object.entries({ ...field.hint.with?.(value), [field.location]: value })) {
      call = withValue(call, pathOf(location), other);
    }
    return { ...(call as Call), location: field.location };
  }

  /** Skips a request that may well succeed, if the API cannot afford that on this target. */
  afford(): void {
    const reason = this.#api.tooCostly?.(this.#operation, this.#t.target);
    if (reason) this.#t.skip(reason);
  }

  /** The second tenant's things only serve as another's. If nothing has touched them, the next operation can use them. */
  #handOn(): void {
    const things = [...this.#things].filter(([key]) => key.startsWith('1 '));
    if (things.length === 0 || this.#t.violations.length > 0 || this.#t.halts.length > 0) return;
    this.#t.spare(foreignThings, { value: things, exchanges: things.flatMap(([, { exchanges }]) => exchanges) });
    for (const [key] of things) this.#things.delete(key);
    this.#inherited = false;
    this.#watch.forget(1);
  }

  async #inherit(): Promise<void> {
    this.#inherited = true;
    const none = async (): Promise<[string, Aside<unknown>][]> => [];
    const { value: things } = await this.#t.trail.aside(() => this.#t.reuse(foreignThings, none));
    for (const [key, thing] of things) this.#things.set(key, thing);
  }

  /** Runs a row of probes. */
  async run(probes: Probe[]): Promise<void> {
    const watch = this.#watch;
    for (const { label, rules, run } of probes) await this.#t.probe(label, () => this.#attempt(run), rules);
    await this.#t.trail.aside(() => watch.settle());
    if (!watch.disturbed) return this.#handOn();
    this.#reset();
    Object.assign(watch, { disturbed: false, closely: true });
    await this.run(probes);
  }

  async send(call: Call): Promise<Exchange> {
    const exchange = await this.#t.call(this.#operation.id, call);
    if (exchange.ok && this.#operation.method !== 'GET') {
      this.#watch.forget();
      if ((this.#api.consumes as string[] | undefined)?.includes(this.#operation.id)) this.#reset();
    }
    return exchange;
  }

  /**
   * Sends a request that should be refused, and watches the `owner`'s things. With `readBack`, they are read if it is
   * accepted: a stored invalid value then breaks the schema of that answer.
   */
  async sendWatched(
    call: Call,
    owner: number,
    judge: (exchange: Exchange) => unknown,
    readBack = false,
  ): Promise<void> {
    await this.#watch.begin(owner);
    const exchange = await this.send(call);
    judge(exchange);
    if (!exchange.ok) return this.#watch.refused(owner, exchange.status);
    if (readBack) await this.#watch.read(owner);
    if (call.invalid && this.#operation.method !== 'GET') this.#reset();
  }

  /** A write that ended a probe early may have changed the things that the next would use. */
  async #attempt(run: Probe['run']): Promise<void> {
    try {
      await run(this.#t, this);
    } catch (error) {
      const harmless =
        error instanceof Halt && (error.isDeliberate || error === this.broken || error === this.wideOpen);
      if (!harmless && this.#operation.method !== 'GET') this.#reset();
      throw error;
    }
  }

  #reset(): void {
    this.#things.clear();
    this.#watch.forget();
  }
}

function withoutHint(fields: Field[], location: string): Field[] {
  return fields.map((field) =>
    field.location === location && field.hint.refers
      ? { ...field, hint: { value: () => null } }
      : { ...field, children: withoutHint(field.children, location) },
  );
}
