import type { Arbitrary, Random } from 'fast-check';
import { chance, pick, pickSeveral } from '../values/dice.ts';

/** A command in a sequence. Its arguments are JSON, since reports keep them. A quiet one leaves out its probes. */
export interface Move {
  command: string;
  /** `slot` names the thing that it acts on. */
  args: { slot?: number };
  quiet?: boolean;
}

export interface Drawable {
  args: Arbitrary<object>;
  /** How often it is drawn in random sequences. Default: 1. */
  weight?: number;
  /** Its thing can do little after it, so it is drawn only after a sequence's closing moves. */
  final?: boolean;
}

/** How many moves are drawn for each place in a sequence. The one that is newest there is taken. */
const choices = 3;

/** A move with those of its arguments that pick a path through a server: flags, and words such as a status. */
function kindOf({ command, args }: Move): string {
  const isChoice = (value: unknown): boolean => typeof value === 'boolean' || /^[a-z]{2,12}$/.test(String(value));
  return [command, ...Object.entries(args).map(([key, value]) => (isChoice(value) ? `${key}=${value}` : key))].join();
}

/** The moves before this one that acted on its thing. */
const leadingTo = (move: Move, earlier: Move[]): Move[] =>
  earlier.filter(({ args }) => move.args.slot === undefined || args.slot === undefined || args.slot === move.args.slot);

/** Draws sequences that aim at the pairs and triples of commands which no sequence before them has had. */
export class Sequences {
  readonly #commands: Record<string, Drawable>;
  readonly #seen = new Set<string>();

  constructor(commands: Record<string, Drawable>, known: Move[][]) {
    this.#commands = commands;
    for (const moves of known) for (const [at, move] of moves.entries()) this.#note(move, moves.slice(0, at));
  }

  /**
   * `opening`, `length` drawn moves and `closing`, and a few more if some commands are final. A `narrow` sequence has few
   * commands, and so has each of them many times.
   */
  draw(random: Random, [opening, closing]: [Move[], Move[]], length: number, narrow: boolean): Move[] {
    const all = Object.entries(this.#commands).flatMap(([name, { weight = 1 }]) => Array<string>(weight).fill(name));
    const lasting = all.filter((name) => !this.#commands[name]?.final);
    const moves = [...opening];
    const add = (count: number, names: string[]): void => {
      for (const start = moves.length; moves.length < start + count && names.length > 0; ) {
        const move = this.#next(random, names, moves, moves.slice(start));
        this.#note(move, moves);
        // A read after each write would refresh whatever goes stale between two writes.
        const isLast = moves.length === start + count - 1;
        moves.push({ command: move.command, args: move.args, ...(!isLast && chance(random, 0.3) && { quiet: true }) });
      }
    };
    add(length, narrow ? pickSeveral(random, lasting, 4) : lasting);
    moves.push(...closing);
    if (lasting.length < all.length) add(Math.floor(length / 5), all);
    return moves;
  }

  #next(random: Random, names: string[], earlier: Move[], drawn: Move[]): Move {
    const last = drawn.at(-1);
    // The very same request again repeats an action, and one from further back undoes what came between.
    if (last && chance(random, 0.2)) return pick(random, leadingTo(last, drawn).slice(-4));
    // Staying with the first thing makes its history deep. A move that goes elsewhere shows what leaks across.
    const slot = chance(random, 0.75) ? earlier[0]?.args.slot : undefined;
    const candidates = Array.from({ length: choices }, () => {
      const command = pick(random, names);
      const { args: arbitrary } = this.#commands[command] as Drawable;
      const given = arbitrary.generate(random, undefined).value;
      const moved = slot !== undefined && 'slot' in given && { ...given, slot };
      const move = { command, args: moved && arbitrary.canShrinkWithoutContext(moved) ? moved : given };
      return { move, worth: this.#features(move, earlier).filter((feature) => !this.#seen.has(feature)).length };
    });
    return candidates.reduce((best, other) => (other.worth > best.worth ? other : best)).move;
  }

  #features(move: Move, earlier: Move[]): string[] {
    const [last, before] = leadingTo(move, earlier).slice(-2).reverse();
    return [
      `${last?.command} ${move.command}`,
      `${before?.command} ${last?.command} ${move.command}`,
      `${last && kindOf(last)} > ${kindOf(move)}`,
    ];
  }

  #note(move: Move, earlier: Move[]): void {
    for (const feature of this.#features(move, earlier)) this.#seen.add(feature);
  }
}
