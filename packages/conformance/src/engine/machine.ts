import fc, { type Arbitrary } from 'fast-check';
import type { ApiTypes } from './api.ts';
import type { Halt } from './halt.ts';
import type { Rule } from './rule.ts';
import type { Scenario } from './scenario.ts';
import type { Trial } from './trial.ts';

/** Arguments are JSON, since reports keep them. `slot` names the thing that a command acts on. */
interface Args {
  slot?: number;
}

/** One thing that a user can do. It sends the request, checks the answer against the model, and updates the model. */
export interface Command<A extends ApiTypes, Model, Given extends object> {
  /** The simplest arguments come first, since shrinking moves towards them. */
  args: Arbitrary<Given>;
  /** How often it is drawn in random sequences. Default: 1. */
  weight?: number;
  rules: Rule[];
  /**
   * A command that does not apply, as on an empty slot, sends nothing. Reads that only verify it go in `t.probe`:
   * they are dropped when a failure is shrunk. After a mismatch, the model takes on what was read.
   */
  run(t: Trial<A>, model: Model, args: Given): Promise<void>;
}

/** Gives the function with which a model's commands are defined, so that their arguments are inferred. */
export function commandsFor<A extends ApiTypes, Model>() {
  return <Given extends object>(command: Command<A, Model, Given>): Command<A, Model, Given> => command;
}

/** A command in a sequence. A quiet one leaves out its probes. */
interface Move {
  command: string;
  args: Args;
  quiet?: boolean;
}

type Commands<A extends ApiTypes, Model> = Record<string, Command<A, Model, object>>;

/** A command's name with its arguments. */
export type Walk<C> = {
  [Name in keyof C]: C[Name] extends { args: Arbitrary<infer Given> } ? [Name, Given] : never;
}[keyof C][];

export interface Machine<A extends ApiTypes, Model, C extends Commands<A, Model>> {
  id: string;
  initial(): Model;
  commands: C;
  /** The directed pass: fixed sequences that take every transition and check every rule, under any seed. */
  walks: Record<string, Walk<C>>;
  /** What each random sequence starts and ends with, and how many commands are drawn between. */
  random: { opening: Arbitrary<Walk<C>>; closing?: Walk<C>; length: number };
}

/** The scenarios of a state model: one for each walk, and one for random sequences. */
export function machine<A extends ApiTypes, Model, C extends Commands<A, Model>>(
  definition: Machine<A, Model, C>,
): Scenario<A>[] {
  const { id, commands, walks, random } = definition;
  const toMoves = (walk: Walk<C>): Move[] => walk.map(([command, args]) => ({ command, args }) as Move);
  const rulesOf = (names: string[]): Rule[] => [...new Set(names.flatMap((name) => commands[name]?.rules ?? []))];

  async function run(t: Trial<A>, input: unknown): Promise<void> {
    const model = definition.initial();
    let effective: Move[] = [];
    let skipped: Halt | undefined;
    const moves = input as Move[];
    for (const [at, move] of moves.entries()) {
      const command =
        commands[move.command] ??
        t.undecided(`This version has no command "${move.command}".`, 'Run "turnwise check" for a new report.');
      const [sent, found] = [t.trail.sent, t.violations.length];
      t.input = [...effective, move];
      t.quiet = move.quiet ?? false;
      const halt = await t.attempt(() => command.run(t, model, move.args), command.rules);
      if (t.trail.sent > sent || t.violations.length > found) effective = [...effective, move];
      // It had nothing to act on, so whatever would run the skipped command would run this one too.
      else if (skipped && !halt) t.halts.push({ halt: skipped, rules: command.rules, inherited: true });
      if (halt && !halt.isDeliberate && !halt.details.turns) {
        // A write that got no clear answer may or may not have happened, so the model can no longer be trusted.
        t.halts.push({ halt, rules: rulesOf(moves.slice(at + 1).map((later) => later.command)), inherited: true });
        return;
      }
      skipped ??= halt;
    }
  }

  const move: Arbitrary<Move> = fc.oneof(
    ...Object.entries(commands).map(([command, { args, weight = 1 }]) => ({
      weight,
      arbitrary: args.map((given) => ({ command, args: given })),
    })),
  );
  const drawn = fc.array(move, { minLength: random.length, maxLength: random.length });

  return [
    ...Object.entries(walks).map(([name, walk]): Scenario<A> => {
      const input = toMoves(walk);
      return { id: `${id}/${name}`, rules: rulesOf(input.map(({ command }) => command)), input, run, shrink: shorter };
    }),
    {
      id: `${id}/random`,
      rules: rulesOf(Object.keys(commands)),
      inputs: fc
        .tuple(random.opening, drawn)
        .map(([opening, moves]) => [...toMoves(opening), ...moves, ...toMoves(random.closing ?? [])]),
      run,
      *shrink(input) {
        yield* shorter(input);
        yield* simpler(input as Move[], commands);
      },
    },
  ];
}

/** Sequences with fewer requests. The last move is the one that failed, so it always stays. */
function* shorter(input: unknown): Generator<Move[]> {
  const before = (input as Move[]).slice(0, -1);
  const last = (input as Move[]).slice(-1);
  const slot = last[0]?.args.slot;
  const hushed = before.map((move) => ({ ...move, quiet: true }));
  const related = hushed.filter(({ args }) => args.slot === slot);
  // Most failures need only the thing's making and the last move or two.
  for (const kept of [0, 1, 2]) yield [...related.filter((_, at) => at === 0 || at >= related.length - kept), ...last];
  yield [...related, ...last];
  yield [...hushed, ...last];
  for (let size = Math.max(1, before.length >> 1); size >= 1; size >>= 1) {
    for (let end = before.length; end >= size; end -= size) yield [...before.toSpliced(end - size, size), ...last];
  }
  for (const [at, move] of before.entries()) yield [...before.with(at, { ...move, quiet: true }), ...last];
}

function* simpler<A extends ApiTypes, Model>(moves: Move[], commands: Commands<A, Model>): Generator<Move[]> {
  for (const [at, move] of moves.entries()) {
    const arbitrary: Arbitrary<Args> | undefined = commands[move.command]?.args;
    if (!arbitrary?.canShrinkWithoutContext(move.args)) continue;
    const candidates = arbitrary.shrink(move.args, undefined).filter(({ value }) => value.slot === move.args.slot);
    for (const { value } of candidates.take(3)) yield moves.with(at, { ...move, args: value });
  }
}
