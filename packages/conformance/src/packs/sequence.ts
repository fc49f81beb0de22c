import type { Arbitrary } from 'fast-check';
import type { Untyped } from './call-types.ts';
import type { PackRule } from './rule.ts';

type ValuesOf<Command> = Command extends PackRule<infer Values> ? Values : never;

/** A value that is an arbitrary is drawn from the run's seed. */
type Open<Values> = { [Key in keyof Values]: Values[Key] | Arbitrary<Values[Key]> };

/** Commands by name, each with its `given`. A quiet one leaves out its parts. */
export type Walk<Commands> = {
  [Name in keyof Commands]: [name: Name, given: Open<ValuesOf<Commands[Name]>>, manner?: 'quiet'];
}[keyof Commands][];

/** Rules that act on one model, and run one after another in fixed and in generated orders. */
export interface PackSequence<Model = Untyped, Commands = Record<string, PackRule>> {
  id: string;
  /** What is known before the first command. Each check gets it, and keeps it up to date. */
  model(): Model;
  /**
   * `given.slot` names the thing that a command acts on. One that does not apply, as on an empty slot, sends nothing.
   * Reads that only verify a command go in a `part`, which a shorter sequence can leave out.
   */
  commands: Commands;
  /** Fixed orders, which take every transition and check every rule under any seed. */
  walks: Record<string, Walk<Commands>>;
  /** The walks that run before all other checks, while none of them does. */
  first?: string | string[];
  /** Deals a value to each move of a walk that does not name it. To go without, name it as `undefined`. */
  dealt?: { [Name in keyof Commands]?: { [Key in keyof ValuesOf<Commands[Name]>]?: () => Arbitrary<unknown> } };
  random: {
    /** What each generated sequence starts and ends with. */
    opening: Walk<Commands> | Arbitrary<Walk<Commands>>;
    closing?: Walk<Commands>;
    /** How many commands are drawn between, and how many in the first sequence, which has to run. */
    length: number;
    firstLength?: number;
    /** How often each command is drawn. Default: 1. */
    weights?: { [Name in keyof Commands]?: number };
    /** Commands after which their thing can do little. They are drawn only after the closing moves. */
    final?: (keyof Commands)[];
  };
}

/** Defines model-based sequences, for a pack's `rules`. */
export function defineSequence<Model, Commands extends Record<string, PackRule<Untyped, Model>>>(
  sequence: PackSequence<Model, Commands>,
): PackSequence {
  return sequence as never;
}
