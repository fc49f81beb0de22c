import { compare } from './compare.ts';
import { matches } from './expectation.ts';
import type { Rule } from './rule.ts';
import type { Aside } from './trail.ts';
import type { Trial } from './trial.ts';

/** What a request might change, and the rule that says it must not. */
export interface Watched {
  rule: Rule;
  /** Reads a tenant's part of it. `undefined` if there is nothing. */
  observe(tenant: number): Promise<unknown>;
}

/**
 * Checks that refused requests change nothing. To save requests it reads once before a row of refusals and once
 * after. Only if that shows a change is the row sent again, with a read after each.
 */
export class Watch {
  /** Whether each refusal is followed by a read. */
  closely: boolean;
  /** A row of refusals changed something, and it is not yet known which of them did. */
  disturbed = false;
  readonly #t: Trial;
  readonly #operation: string;
  readonly #watched: Watched | undefined;
  readonly #before = new Map<number, Aside<unknown>>();
  readonly #unchecked = new Set<number>();

  constructor(t: Trial, operation: string, watched?: Watched) {
    this.#t = t;
    this.#operation = operation;
    this.#watched = watched;
    this.closely = t.repeating;
  }

  /** Comes before a request that should be refused. */
  async begin(tenant: number): Promise<void> {
    const before = this.#before.get(tenant) ?? (await this.read(tenant));
    if (before) this.#before.set(tenant, before);
  }

  async refused(tenant: number, status: number): Promise<void> {
    if (!this.#before.has(tenant)) return;
    this.#unchecked.add(tenant);
    if (this.closely) await this.settle(status);
  }

  /** Reads again, if there have been refusals since the last read. */
  async settle(status?: number): Promise<void> {
    const t = this.#t;
    for (const tenant of [...this.#unchecked]) {
      this.#unchecked.delete(tenant);
      const before = this.#before.get(tenant);
      const after = await this.read(tenant);
      if (!before || !after || !this.#watched) continue;
      this.#before.set(tenant, after);
      const changed = !matches(before.value, after.value);
      if (changed && !this.closely) this.disturbed = true;
      else {
        if (changed) t.trail.cite([...before.exchanges, ...after.exchanges]);
        const id = this.#operation;
        const message = `${id} answered ${status}, and yet something changed.`;
        compare(t, this.#watched.rule, before.value, after.value, { message, operation: id });
      }
    }
  }

  /** Something may have changed for a good reason, so the last read no longer counts. */
  forget(tenant?: number): void {
    if (tenant !== undefined) return void this.#before.delete(tenant);
    // Those refusals can no longer be checked. The rest should not be lost in the same way.
    if (this.#unchecked.size > 0) this.closely = true;
    this.#unchecked.clear();
    this.#before.clear();
  }

  async read(tenant: number): Promise<Aside<unknown> | undefined> {
    const t = this.#t;
    if (!this.#watched) return undefined;
    const { rule, observe } = this.#watched;
    let seen: Aside<unknown> | undefined;
    // A broken read must not hide what the write does.
    await t.attempt(async () => {
      seen = await t.trail.aside(() => observe(tenant));
    }, [rule]);
    return seen?.value === undefined ? undefined : seen;
  }
}
