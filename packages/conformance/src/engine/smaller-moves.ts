import type { Move } from './sequences.ts';

/** How many simpler arguments of one move are tried, before those of the next get a turn. */
const triesEach = 14;

/** Sequences that may fail in the same way: first with fewer requests, then with simpler values. */
export function* smallerMoves(moves: Move[], simpler: (move: Move) => Iterable<object>): Generator<Move[]> {
  yield* shorter(moves);
  for (const [at, move] of [...moves.entries()].reverse()) {
    let left = triesEach;
    for (const args of simpler(move) as Iterable<Move['args']>) {
      if (args.slot !== move.args.slot) continue;
      if (left-- === 0) break;
      yield moves.with(at, { ...move, args });
    }
  }
}

/** The last move is the one that failed, so it always stays. */
function* shorter(moves: Move[]): Generator<Move[]> {
  // A repeated move may be the same object twice.
  const before = moves.slice(0, -1).map((move) => ({ ...move }));
  const last = moves.slice(-1);
  const slot = last[0]?.args.slot;
  const quiet = (some: Move[]): Move[] => some.map((move) => ({ ...move, quiet: true }));
  const related = before.filter(({ args }) => slot === undefined || args.slot === slot);
  const ending = (kept: number): Move[] => related.filter((_, at) => at === 0 || at >= related.length - kept);
  // Most failures need only the thing's making and the last few moves.
  for (const kept of [0, 2, related.length, 1, 4]) yield [...quiet(ending(kept)), ...last];
  yield [...quiet(before), ...last];
  // A read in between may be what sets the failure up, as when it fills a cache.
  for (const kept of [1, 3, related.length]) yield [...ending(kept), ...last];

  const isMaking = (move: Move): boolean => move === before.find(({ args }) => args.slot === move.args.slot);
  const spare = before.filter((move) => !isMaking(move));
  const without = (some: Move[]): Move[] => [...before.filter((move) => !some.includes(move)), ...last];
  // What is left is mostly a few commands that matter among many that do not.
  const others = [...new Set(spare.map(({ command }) => command))].filter((name) => name !== last[0]?.command);
  const groups = others.map((name) => spare.filter(({ command }) => command === name));
  if (groups.length > 1) yield without(groups.flat());
  for (const group of groups.toSorted((a, b) => b.length - a.length)) if (group.length > 1) yield without(group);
  for (let size = Math.max(1, spare.length >> 1); size >= 1; size >>= 1) {
    for (let at = 0; at < spare.length; at += size) yield without(spare.slice(at, at + size));
  }
  for (const making of before.filter((move) => isMaking(move) && move.args.slot !== slot)) {
    yield without(before.filter(({ args }) => args.slot === making.args.slot));
  }
  for (const [at, move] of before.entries()) yield [...before.with(at, { ...move, quiet: true }), ...last];
}
