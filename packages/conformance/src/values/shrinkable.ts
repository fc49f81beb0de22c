import fc, { type Arbitrary, type Random, type Stream, type Value } from 'fast-check';

export interface Shrinkable<T> {
  /** Draw from this one, in place of the original. */
  arbitrary: Arbitrary<T>;
  smaller(value: T): Iterable<T>;
}

/** How many values' contexts are kept. A failure is shrunk soon after it is drawn. */
const remembered = 2000;

/** Lets fast-check's own shrinker work on a value that was sampled earlier, or that came back as JSON. */
export function shrinkable<T>(original: Arbitrary<T>): Shrinkable<T> {
  const known = new Map<string | undefined, Value<T>>();

  function remember(value: Value<T>): Value<T> {
    const key = JSON.stringify(value.value);
    known.delete(key);
    known.set(key, value);
    if (known.size > remembered) known.delete(known.keys().next().value);
    return value;
  }

  function shrink(value: T, context?: unknown): Stream<Value<T>> {
    const earlier = context === undefined ? known.get(JSON.stringify(value)) : new fc.Value(value, context);
    if (earlier) return original.shrink(earlier.value, earlier.context).map(remember);
    return original.canShrinkWithoutContext(value) ? original.shrink(value, undefined).map(remember) : fc.Stream.nil();
  }

  const arbitrary = new (class extends fc.Arbitrary<T> {
    generate = (random: Random, bias: number | undefined): Value<T> => remember(original.generate(random, bias));
    canShrinkWithoutContext = (value: unknown): value is T =>
      known.has(JSON.stringify(value)) || original.canShrinkWithoutContext(value);
    shrink = shrink;
  })();
  return { arbitrary, smaller: (value) => shrink(value).map((smaller) => smaller.value) };
}
