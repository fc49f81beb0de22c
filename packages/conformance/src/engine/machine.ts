import fc, { type Arbitrary, type Random } from 'fast-check';
import { contextFree } from '../values/arbitrary.ts';
import { diceFor } from '../values/dice.ts';
import { shrinkable } from '../values/shrinkable.ts';
import type { Exchange } from './exchange.ts';
import type { Halt } from './halt.ts';
import type { Rule } from './rule.ts';
import type { Scenario } from './scenario.ts';
import { type Drawable, type Move, Sequences } from './sequences.ts';
import type { Session } from './session.ts';
import { wireRules, written } from './shared-rules.ts';
import { smallerMoves } from './smaller-moves.ts';
import type { Trial } from './trial.ts';

/** One thing that a user can do. It sends the request, checks the answer against the model, and updates the model. */
export interface Command<Model, Given extends object> extends Drawable {
  /** The simplest arguments come first, since shrinking moves towards them. `slot` names the thing that it acts on. */
  args: Arbitrary<Given>;
  rules: Rule[];
  /**
   * A command that does not apply, as on an empty slot, sends nothing. Reads that only verify it go in `t.probe`:
   * they are dropped when a failure is shrunk. After a mismatch, the model takes on what was read.
   */
  run(t: Trial, model: Model, args: Given): Promise<void>;
}

type Commands<Model> = Record<string, Command<Model, object>>;

/** An argument that is an arbitrary is drawn from the run's seed. */
type Open<Given> = { [Key in keyof Given]: Given[Key] | Arbitrary<Given[Key]> };
type GivenTo<Command> = Command extends { args: Arbitrary<infer Given> } ? Open<Given> : never;

/** A command's name with its arguments. */
export type Walk<C> = { [Name in keyof C]: [name: Name, args: GivenTo<C[Name]>, manner?: 'quiet'] }[keyof C][];

export interface Machine<Model, C extends Commands<Model>> {
  id: string;
  initial(): Model;
  commands: C;
  /** The directed pass: sequences in a fixed order that take every transition and check every rule, under any seed. */
  walks: Record<string, Walk<C>>;
  /** Deals an argument to each move of a walk that does not name it. To go without, name it as `undefined`. */
  dealt?: { [Name in keyof C]?: { [Key in keyof GivenTo<C[Name]>]?: () => GivenTo<C[Name]>[Key] } };
  /** What each random sequence starts and ends with, and how many commands are drawn between. */
  random: {
    opening: Arbitrary<Walk<C>>;
    closing?: Walk<C>;
    length: number;
    /** For the first, which has to run: shorter where the directed pass leaves little room to try it again. */
    firstLength?: number;
  };
}

/** What a run has learnt about a model's commands. */
interface Lessons {
  /** A failure has been laid to these. In a random sequence they would only break other rules by it. */
  faulty: Set<string>;
  /** A drawn value has stopped these. Walks give them plain ones from then on, so that their rules are still checked. */
  fragile: Set<string>;
}

/** A dealer goes on where it left off, so walks are dealt once. Else a seed's values would depend on earlier runs. */
const dealtWalks = new WeakMap<object, { name: string; moves: Move[] }[]>();

/** The scenarios of a state model: one for each walk, and one for random sequences. */
export function machine<Model, C extends Commands<Model>>(definition: Machine<Model, C>): Scenario[] {
  const { id, commands, random } = definition;
  const rulesOf = (names: string[]): Rule[] => [...new Set(names.flatMap((name) => commands[name]?.rules ?? []))];
  const shrinkables = new Map(Object.entries(commands).map(([name, { args }]) => [name, shrinkable(args)]));
  const shrink = (input: unknown): Iterable<Move[]> =>
    smallerMoves(input as Move[], ({ command, args }) => shrinkables.get(command)?.smaller(args) ?? []);
  const lessons = new WeakMap<Session, Lessons>();

  function lessonsOf({ session }: Trial): Lessons {
    const known = lessons.get(session) ?? { faulty: new Set(), fragile: new Set() };
    lessons.set(session, known);
    return known;
  }

  /** Gives the place of the move that ended it early, if one did. */
  async function play(t: Trial, moves: Move[], explores = false): Promise<number | undefined> {
    const model = definition.initial();
    const { faulty } = lessonsOf(t);
    const senders = new Map<Exchange, string>();
    let effective: Move[] = [];
    let skipped: Halt | undefined;
    for (const [at, move] of moves.entries()) {
      const command = commands[move.command];
      if (!command) {
        t.unknownRecipe = true;
        t.undecided(`This version has no command "${move.command}".`, 'Run "turnwise check" for a new report.');
      }
      const isMaking = move.args.slot !== undefined && effective.every(({ args }) => args.slot !== move.args.slot);
      if (explores && faulty.has(move.command) && !isMaking) continue;
      const [cited, found] = [t.trail.cited, t.violations.length];
      t.input = [...effective, move];
      t.quiet = move.quiet ?? false;
      const halt = await t.attempt(() => command.run(t, model, move.args), command.rules);
      // A move that takes up a shared thing sends nothing, and the later ones need it all the same.
      if (t.trail.cited > cited || t.violations.length > found) effective = [...effective, move];
      // It had nothing to act on, so whatever would run the skipped command would run this one too.
      else if (skipped && !halt) t.halts.push({ halt: skipped, rules: command.rules, inherited: true });

      for (const exchange of t.trail.shown()) if (!senders.has(exchange)) senders.set(exchange, move.command);
      const apart = [...wireRules(t.session.api), ...Object.values(written)];
      const errors = t.violations.slice(found).filter(({ rule }) => rule.severity === 'error' && !apart.includes(rule));
      for (const { operation } of errors) {
        faulty.add([...senders].findLast(([exchange]) => exchange.operation.id === operation)?.[1] ?? move.command);
      }
      if (halt && !halt.isDeliberate && !halt.details.turns) {
        // A write that got no clear answer may or may not have happened, so the model can no longer be trusted.
        t.halts.push({ halt, rules: rulesOf(moves.slice(at + 1).map((later) => later.command)), inherited: true });
        return at;
      }
      if (explores && errors.length > 0) break;
      skipped ??= halt;
    }
    return undefined;
  }

  /** Plays a walk with drawn values. If one of them stops it, it starts again with plain ones for that command. */
  async function follow(t: Trial, name: string, walk: Move[]): Promise<void> {
    const { fragile } = lessonsOf(t);
    const seed = diceFor(`${t.draw(fc.noBias(fc.nat()))} ${name}`).nextInt(0, 2 ** 30);
    for (;;) {
      const plain = new Set(fragile);
      const moves = sample(seed, (source) => walk.map((move) => resolved(move, source, plain.has(move.command))));
      const { value: at } = await t.trail.aside(() => play(t, moves));
      const stopped = walk[at ?? -1];
      if (!stopped || !hasDrawn(stopped) || plain.has(stopped.command) || t.halts.at(-1)?.halt.kind === 'inconclusive')
        return;
      fragile.add(stopped.command);
      t.halts.pop();
    }
  }

  const walks =
    dealtWalks.get(definition.walks) ??
    Object.entries(definition.walks).map(([name, walk]) => ({
      name,
      moves: toMoves(walk).map((move) => {
        const dealers = Object.entries<(() => unknown) | undefined>(definition.dealt?.[move.command] ?? {});
        const dealt = dealers.filter(([key]) => !(key in move.args)).map(([key, deal]) => [key, deal?.()]);
        return { ...move, args: { ...move.args, ...Object.fromEntries(dealt) } };
      }),
    }));
  dealtWalks.set(definition.walks, walks);

  function* series(source: Random): Generator<Move[]> {
    const drawable = Object.entries(commands).map(([name, command]) => [
      name,
      { ...command, args: shrinkables.get(name)?.arbitrary },
    ]);
    const sequences = new Sequences(
      Object.fromEntries(drawable),
      walks.map(({ moves }) => moves),
    );
    const drawn = (walk: Walk<C>): Move[] => toMoves(walk).map((move) => resolved(move, source, false));
    for (let round = 0; ; round++) {
      const opening = drawn(random.opening.generate(source, undefined).value);
      const length = (round === 0 && random.firstLength) || random.length;
      yield sequences.draw(source, [opening, drawn(random.closing ?? [])], length, round % 3 === 2);
    }
  }

  return [
    ...walks.map(
      ({ name, moves }): Scenario => ({
        id: `${id}/${name}`,
        rules: rulesOf(moves.map(({ command }) => command)),
        run: async (t, input) => void (await (input ? play(t, input as Move[]) : follow(t, name, moves))),
        shrink,
      }),
    ),
    {
      id: `${id}/random`,
      rules: rulesOf(Object.keys(commands)),
      inputs: contextFree({ draw: (source) => series(source).next().value, accepts: () => false, smaller: () => [] }),
      series: (seed) => sample(seed, series),
      run: async (t, input) => void (await play(t, input as Move[], !t.repeating)),
      shrink,
    },
  ];
}

function toMoves<C>(walk: Walk<C>): Move[] {
  return walk.map(([command, args, manner]) => ({ command, args, ...(manner && { quiet: true }) }) as Move);
}

const hasDrawn = ({ args }: Move): boolean => Object.values<unknown>(args).some((one) => one instanceof fc.Arbitrary);

/** A move with a value for each argument that is an arbitrary: one that is drawn, or else the plainest. */
function resolved(move: Move, source: Random, plain: boolean): Move {
  const entries = Object.entries<unknown>(move.args).map(([key, given]) => {
    if (!(given instanceof fc.Arbitrary)) return [key, given];
    const drawn = given.generate(source, undefined);
    const [plainest = drawn] = plain ? given.shrink(drawn.value, drawn.context) : [];
    return [key, plainest.value];
  });
  return { ...move, args: Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

function sample<T>(seed: number, draw: (source: Random) => T): T {
  return fc.sample(contextFree({ draw, accepts: () => false, smaller: () => [] }), { seed, numRuns: 1 })[0] as T;
}
