import type { Arbitrary } from 'fast-check';
import type { Rule } from './rule.ts';
import type { Trial } from './trial.ts';

/** A short story that checks some rules. It makes what it needs, so it can run alone, again, and beside others. */
export interface Scenario {
  /** Reports name it for `replay`, so it does not change. */
  id: string;
  /** The rules that it checks, beyond those of the wire. They make up the catalogue. */
  rules: Rule[];
  /** The one operation that it is about, if it is derived from the contract. */
  operation?: string;
  /** Runs while no other scenario of its API does: before the others, or after them all. */
  alone?: 'first' | 'last';
  /** It may leave a fragile server unfit for more, so it waits until all else that must run has been confirmed. */
  stresses?: boolean;
  run(t: Trial, input: unknown): Promise<void>;
  /** The input of a directed scenario. */
  input?: unknown;
  /** Makes it a random scenario, run `--runs` times after the directed pass. */
  inputs?: Arbitrary<unknown>;
  /** How many of its inputs must run, unless `--runs` says. More follow as the limits allow. Default: 1. */
  runs?: number;
  /** A run's inputs without end, in place of samples of `inputs`, so that each can aim at what the others left out. */
  series?(seed: number): Iterator<unknown>;
  /** Smaller inputs that may fail in the same way, the boldest first. */
  shrink?(input: unknown): Iterable<unknown>;
}
