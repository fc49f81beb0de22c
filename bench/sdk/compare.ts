export type Work = () => Promise<unknown>;

/** Median times in ms, and the median of each round's ratio. The two sides take turns at going first. */
export async function compare(
  rounds: number,
  sdk: Work,
  peer: Work,
): Promise<Record<'sdk' | 'peer' | 'ratio', number>> {
  const results: { sdk: number; peer: number }[] = [];
  const warmUp = Math.ceil(rounds / 2);
  for (let round = -warmUp; round < rounds; round++) {
    const result =
      round % 2 ? { sdk: await time(sdk), peer: await time(peer) } : { peer: await time(peer), sdk: await time(sdk) };
    if (round >= 0) results.push(result);
  }
  return {
    sdk: median(results.map(({ sdk }) => sdk)),
    peer: median(results.map(({ peer }) => peer)),
    ratio: median(results.map(({ sdk, peer }) => sdk / peer)),
  };
}

export function report(name: string, figures: string, target: string, isMet: boolean): void {
  console.log(`${name.padEnd(40)} ${figures} (target: ${target}, ${isMet ? 'met' : 'missed'})`);
}

async function time(work: Work): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
