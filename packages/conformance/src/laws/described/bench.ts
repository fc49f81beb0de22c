import type { Operation } from '../../contract/contract.ts';
import { withValue } from '../../contract/json.ts';
import type { Api, Things } from '../../engine/api.ts';
import type { Call, Exchange } from '../../engine/exchange.ts';
import { Halt } from '../../engine/halt.ts';
import { requests } from '../../engine/shared-rules.ts';
import type { Aside } from '../../engine/trail.ts';
import type { Trial } from '../../engine/trial.ts';
import { type Probe as AnyProbe, Bench } from '../bench.ts';
import { type Field, pathOf, requestFields } from './fields.ts';
import { sampleCall, sampleItems, sampleValue } from './sample.ts';
import type { Variant } from './variants.ts';

export type Probe = AnyProbe<DescribedBench>;

export const isWatched = (api: Api, { method }: Operation): boolean => method !== 'GET' && api.observe !== undefined;

const foreignThings = 'things of the second tenant';

/** A bench whose things and ordinary values are those that a pack's `fields` give. */
export class DescribedBench extends Bench {
  /** Set when the ordinary request failed. Every valid variant of it would too. */
  broken: Halt | undefined;
  /** Set when a request with no valid credential was let in. Every other bad credential would be too. */
  wideOpen: Halt | undefined;
  readonly #api: Api;
  readonly #fields: Field[];
  readonly #things = new Map<string, Aside<unknown>>();
  #inherited = false;

  constructor(t: Trial, operation: Operation) {
    const { api } = t.session;
    super(t, operation, isWatched(api, operation) ? requests.refusalChangesNothing : undefined);
    this.#api = api;
    this.#fields = requestFields(api, operation);
  }

  protected async observe(tenant: number): Promise<unknown> {
    return this.#api.observe?.(this.t, this.scope(tenant), this.operation);
  }

  scope(tenant: number): Things {
    const once = async <T>(name: string, make: () => Promise<T>): Promise<T> => {
      const key = `${tenant} ${name}`;
      if (tenant === 1 && !this.#inherited) await this.#inherit();
      if (!this.#things.has(key)) {
        await this.watch.settle();
        this.watch.forget();
      }
      const thing = this.#things.get(key) ?? (await this.t.trail.aside(make));
      this.#things.set(key, thing);
      this.t.trail.cite(thing.exchanges);
      return thing.value as T;
    };
    return { tenant, once };
  }

  /** A tenant's ordinary valid request. */
  ordinary(tenant = 0, focus?: Field): Promise<Call> {
    return sampleCall(this.#fields, { t: this.t, scope: this.scope(tenant), focus: focus?.location });
  }

  /** A tenant's ordinary value for a field. */
  valueFor(field: Field, tenant = 0): Promise<unknown> {
    return sampleValue(field, { t: this.t, scope: this.scope(tenant) });
  }

  /** The ordinary request, changed in one field. */
  async varied(field: Field, variant: Pick<Variant, 'value' | 'items' | 'ordinary'>, tenant = 0): Promise<Call> {
    // An id's own ordinary value may need a fixture that the variant does not.
    const sampling = { t: this.t, scope: this.scope(tenant), focus: field.location };
    let call: unknown = await sampleCall(withoutHint(this.#fields, field.location), sampling);
    let { value } = variant;
    if (variant.items !== undefined) value = await sampleItems(field, variant.items, sampling);
    if (variant.ordinary) value = await this.valueFor(field, tenant);
    for (const [location, other] of Object.entries({ ...field.hint.with?.(value), [field.location]: value })) {
      call = withValue(call, pathOf(location), other);
    }
    return { ...(call as Call), location: field.location };
  }

  /** Skips a request that may well succeed, if the API cannot afford that on this target. */
  afford(): void {
    const reason = this.#api.tooCostly?.(this.operation, this.t.target);
    if (reason) this.t.skip(reason);
  }

  /** The second tenant's things only serve as another's. If nothing has touched them, the next operation can use them. */
  #handOn(): void {
    const things = [...this.#things].filter(([key]) => key.startsWith('1 '));
    if (things.length === 0 || this.t.violations.length > 0 || this.t.halts.length > 0) return;
    this.t.spare(foreignThings, { value: things, exchanges: things.flatMap(([, { exchanges }]) => exchanges) });
    for (const [key] of things) this.#things.delete(key);
    this.#inherited = false;
    this.watch.forget(1);
  }

  async #inherit(): Promise<void> {
    this.#inherited = true;
    const none = async (): Promise<[string, Aside<unknown>][]> => [];
    const { value: things } = await this.t.trail.aside(() => this.t.reuse(foreignThings, none));
    for (const [key, thing] of things) this.#things.set(key, thing);
  }

  override async run(probes: Probe[]): Promise<void> {
    await super.run(probes);
    this.#handOn();
  }

  async send(call: Call): Promise<Exchange> {
    const exchange = await this.t.call(this.operation.id, call);
    if (exchange.ok && this.operation.method !== 'GET') {
      this.watch.forget();
      if (this.#api.consumes?.includes(this.operation.id)) this.reset();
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
    await this.watch.begin(owner);
    const exchange = await this.send(call);
    judge(exchange);
    if (!exchange.ok) return this.watch.refused(owner, exchange.status);
    if (readBack) await this.watch.read(owner);
    if (call.invalid && this.operation.method !== 'GET') this.reset();
  }

  /** A write that ended a probe early may have changed the things that the next would use. */
  protected override async attempt({ run }: Probe): Promise<void> {
    try {
      await run(this);
    } catch (error) {
      const harmless =
        error instanceof Halt && (error.isDeliberate || error === this.broken || error === this.wideOpen);
      if (!harmless && this.operation.method !== 'GET') this.reset();
      throw error;
    }
  }

  protected reset(): void {
    this.#things.clear();
    this.watch.forget();
  }
}

function withoutHint(fields: Field[], location: string): Field[] {
  return fields.map((field) =>
    field.location === location && field.hint.refers
      ? { ...field, hint: { value: () => null } }
      : { ...field, children: withoutHint(field.children, location) },
  );
}
