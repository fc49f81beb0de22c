import type { Operation } from '../contract/contract.ts';
import type { Rule } from '../engine/rule.ts';
import type { Trial } from '../engine/trial.ts';
import { Watch } from '../engine/watch.ts';

/** One request of an operation's scenario, and the check of its answer. */
export interface Probe<Own extends Bench> {
  label: string;
  rules: Rule[];
  run(bench: Own): Promise<unknown>;
}

/**
 * Sends many variants of one operation's request. They share the things that they need, to save requests. Where those
 * things come from depends on whether a pack describes the API's requests, or they are inferred.
 */
export abstract class Bench {
  readonly t: Trial;
  readonly operation: Operation;
  protected readonly watch: Watch;

  /** `unchanged` is the rule that refusals are held to, if what they might change can be read. */
  constructor(t: Trial, operation: Operation, unchanged: Rule | undefined) {
    this.t = t;
    this.operation = operation;
    this.watch = new Watch(
      t,
      operation.id,
      unchanged && { rule: unchanged, observe: (tenant) => this.observe(tenant) },
    );
  }

  /** Reads a tenant's part of what the operation could change. */
  protected abstract observe(tenant: number): Promise<unknown>;

  /** Starts again with new things. */
  protected abstract reset(): void;

  /** The things are read once before a row of refusals and once after. Only a change has the row sent again, closely. */
  async run(probes: Probe<this>[]): Promise<void> {
    const { t, watch } = this;
    for (const probe of probes) await t.probe(probe.label, () => this.attempt(probe), probe.rules);
    await t.trail.aside(() => watch.settle());
    if (!watch.disturbed) return;
    this.reset();
    Object.assign(watch, { disturbed: false, closely: true });
    await this.run(probes);
  }

  protected attempt(probe: Probe<this>): Promise<unknown> {
    return probe.run(this);
  }
}
