export interface Pairing<T> {
  /** In the order of our side. */
  pairs: [ours: T, theirs: T][];
  onlyOurs: T[];
  onlyTheirs: T[];
}

/** Pairs items one to one, the cheapest pairs first. A cost of `undefined` rules a pair out. */
export function pairBest<T>(ours: T[], theirs: T[], costOf: (ours: T, theirs: T) => number | undefined): Pairing<T> {
  const candidates = ours.flatMap((a) =>
    theirs.flatMap((b) => {
      const cost = costOf(a, b);
      return cost === undefined ? [] : [{ a, b, cost }];
    }),
  );
  const partners = new Map<T, T>();
  const taken = new Set<T>();
  for (const { a, b } of candidates.sort((x, y) => x.cost - y.cost)) {
    if (partners.has(a) || taken.has(b)) continue;
    partners.set(a, b);
    taken.add(b);
  }
  return {
    pairs: [...partners].sort(([x], [y]) => ours.indexOf(x) - ours.indexOf(y)),
    onlyOurs: ours.filter((a) => !partners.has(a)),
    onlyTheirs: theirs.filter((b) => !taken.has(b)),
  };
}
