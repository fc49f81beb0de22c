import fc, { type Arbitrary, type Random, type Stream, type Value } from 'fast-check';

export interface Recipe<T> {
  draw(random: Random): T;
  accepts(value: unknown): boolean;
  /** The boldest first. */
  smaller(value: T): Iterable<T>;
}

/** A large value has thousands, each of which is validated whole. */
const mostCandidates = 300;

/** An arbitrary that needs nothing but a value to shrink it, so that one read from a report shrinks too. */
export function contextFree<T>(recipe: Recipe<T>): Arbitrary<T> {
  return new (class extends fc.Arbitrary<T> {
    generate = (random: Random): Value<T> => new fc.Value(recipe.draw(random), undefined);
    canShrinkWithoutContext = (value: unknown): value is T => recipe.accepts(value);
    shrink(value: T): Stream<Value<T>> {
      const offered = new Set([JSON.stringify(value)]);
      const isNew = (candidate: T): boolean => offered.size < offered.add(JSON.stringify(candidate)).size;
      return fc
        .stream(iterate(recipe.smaller(value)))
        .take(recipe.accepts(value) ? mostCandidates : 0)
        .filter((candidate) => isNew(candidate) && recipe.accepts(candidate))
        .map((candidate) => new fc.Value(candidate, undefined));
    }
  })();
}

function* iterate<T>(items: Iterable<T>): Generator<T> {
  yield* items;
}

/** Parts of a list, the boldest first: each half, which finds one culprit, then all but a stretch, which finds two. */
export function* partsOf<T>(items: T[]): Generator<T[]> {
  if (items.length < 2) return;
  const half = items.length >> 1;
  yield items.slice(0, half);
  yield items.slice(half);
  for (const pieces of [4, 8]) {
    const size = Math.ceil(items.length / pieces);
    for (let at = 0; at < items.length; at += size) yield items.toSpliced(at, size);
    if (size === 1) return;
  }
}
