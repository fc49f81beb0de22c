/** Splits items into the groups that a relation connects, directly or through others. It keeps their order. */
export function linked<T>(items: T[], related: (earlier: T, later: T) => boolean): T[][] {
  const leaders = items.map((_, at) => at);
  const leaderOf = (at: number): number => (leaders[at] === at ? at : leaderOf(leaders[at] as number));
  for (const [later, item] of items.entries()) {
    for (const [earlier, other] of items.slice(0, later).entries()) {
      const [a, b] = [leaderOf(earlier), leaderOf(later)];
      if (a !== b && related(other, item)) leaders[Math.max(a, b)] = Math.min(a, b);
    }
  }
  return [...new Set(items.map((_, at) => leaderOf(at)))].map((leader) =>
    items.filter((_, at) => leaderOf(at) === leader),
  );
}
