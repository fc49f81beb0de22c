import fc, { type Stream, type Value } from 'fast-check';

/** A failure, with the part of its input that had an effect and the number of steps that show it. */
export interface Failing {
  input: unknown;
  steps: number;
}

export interface Search<F extends Failing> {
  /** Smaller inputs that may fail in the same way, the boldest first. */
  smaller(input: unknown): Iterable<unknown>;
  /** The same failure with this input, if there is one. */
  attempt(input: unknown): Promise<F | undefined>;
  hasRoom(): boolean;
  /** Inputs that need no other try. */
  tried?: unknown[];
}

/** How many smaller inputs are tried for one failure. */
export const maxShrinks = 60;

/** The smallest failure that the search finds. It tries no input twice, and never settles for more steps. */
export async function shrink<F extends Failing>(first: F, search: Search<F>): Promise<F> {
  let smallest = first;
  let attempts = 0;
  const tried = new Set([first.input, ...(search.tried ?? [])].map((input) => JSON.stringify(input)));
  const isNew = (input: unknown): boolean =>
    attempts < maxShrinks && !tried.has(JSON.stringify(input)) && search.hasRoom();

  /** Offers smaller inputs, always from the smallest failure so far. */
  class Inputs extends fc.Arbitrary<{ input: unknown } | undefined> {
    generate = (): Value<undefined> => new fc.Value(undefined, undefined);
    canShrinkWithoutContext = (_: unknown): _ is undefined => false;
    shrink = (): Stream<Value<{ input: unknown }>> =>
      fc
        .stream([...search.smaller(smallest.input)].values())
        .filter(isNew)
        .map((input) => new fc.Value({ input }, undefined));
  }

  const holds = async (candidate: { input: unknown } | undefined): Promise<boolean> => {
    if (!candidate) return false;
    attempts++;
    tried.add(JSON.stringify(candidate.input));
    const found = await search.attempt(candidate.input);
    if (!found || found.steps > smallest.steps) return true;
    smallest = found;
    tried.add(JSON.stringify(found.input));
    return false;
  };
  await fc.check(fc.asyncProperty(new Inputs(), holds), { numRuns: 1 });
  return smallest;
}
