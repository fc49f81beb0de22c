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
  return pairingOf(ours, theirs, partners);
}

/** Pairs items that share a key which no other unpaired item has. Each of `rounds` is tried on what is left. */
export function pairByKeys<T>(ours: T[], theirs: T[], rounds: ((item: T) => string[])[]): Pairing<T> {
  const partners = new Map<T, T>();
  const taken = new Set<T>();
  for (const keysOf of rounds) {
    const index = (items: T[]): Map<string, T[]> => {
      const byKey = new Map<string, T[]>();
      for (const item of items)
        for (const key of new Set(keysOf(item))) byKey.set(key, [...(byKey.get(key) ?? []), item]);
      return byKey;
    };
    const { onlyOurs, onlyTheirs } = pairingOf(ours, theirs, partners);
    if (onlyOurs.length === 0 || onlyTheirs.length === 0) break;
    const candidates = index(onlyTheirs);
    for (const [key, [a, ...rivals]] of index(onlyOurs)) {
      const [b, ...others] = candidates.get(key) ?? [];
      if (!a || !b || rivals.length + others.length > 0 || partners.has(a) || taken.has(b)) continue;
      partners.set(a, b);
      taken.add(b);
    }
  }
  return pairingOf(ours, theirs, partners);
}

function pairingOf<T>(ours: T[], theirs: T[], partners: Map<T, T>): Pairing<T> {
  const taken = new Set(partners.values());
  return {
    pairs: ours.filter((a) => partners.has(a)).map((a) => [a, partners.get(a) as T]),
    onlyOurs: ours.filter((a) => !partners.has(a)),
    onlyTheirs: theirs.filter((b) => !taken.has(b)),
  };
}
