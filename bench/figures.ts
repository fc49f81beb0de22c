export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/** The median of each round's own ratio, which a passing load on the machine hardly moves. */
export const ratioOf = (these: number[], those: number[]): number =>
  median(these.map((value, round) => value / (those[round] ?? Number.NaN)));

/** Each side's results. The sides take turns, in an order that is reversed every round. */
export async function inTurns<Name extends string, Result>(
  rounds: number,
  sides: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, Result[]>> {
  const names = Object.keys(sides) as Name[];
  const results = Object.fromEntries(names.map((name) => [name, [] as Result[]])) as Record<Name, Result[]>;
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) results[name].push(await sides[name]());
  }
  return results;
}

/** As `inTurns`, after as many rounds again that only warm the sides up. */
export async function warmInTurns<Name extends string, Result>(
  rounds: number,
  sides: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, Result[]>> {
  await inTurns(rounds, sides);
  return inTurns(rounds, sides);
}

/** A side whose result is the milliseconds that `work` takes. */
export const timed = (work: () => unknown) => async (): Promise<number> => {
  const start = performance.now();
  await work();
  return performance.now() - start;
};

export function note(name: string, figures: string): void {
  console.log(`  ${name.padEnd(26)} ${figures}`);
}

export function verdict(
  name: string,
  value: number,
  unit: string,
  bound: 'at least' | 'at most',
  target: number,
): void {
  if (!Number.isFinite(value)) throw new Error(`"${name}" came to ${value}, so one side measured nothing.`);
  const met = bound === 'at least' ? value >= target : value <= target;
  note(name, `${value.toFixed(value < 100 ? 2 : 0)} ${unit} (target: ${bound} ${target}, ${met ? 'met' : 'missed'})`);
}
