import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maxShrinks, shrink } from '../../src/run/shrink.ts';

const dropOne = (input: unknown) => (input as number[]).map((_, at) => (input as number[]).toSpliced(at, 1));

async function search(
  start: number[],
  fails: (input: number[]) => boolean,
  hasRoom = () => true,
  steps = (input: number[]) => input.length,
) {
  const tried: number[][] = [];
  const attempt = async (given: unknown) => {
    const input = given as number[];
    tried.push(input);
    return fails(input) ? { input, steps: steps(input) } : undefined;
  };
  return { tried, ...(await shrink({ input: start, steps: steps(start) }, { smaller: dropOne, attempt, hasRoom })) };
}

test('it keeps the steps that the failure needs, and no others', async () => {
  const { input } = await search([1, 2, 3, 4, 5], (moves) => moves.includes(2) && moves.includes(5));
  expect(input).toEqual([2, 5]);
});

test('it sends nothing when there is no room', async () => {
  expect(
    await search(
      [1, 2, 3],
      () => true,
      () => false,
    ),
  ).toMatchObject({ input: [1, 2, 3], tried: [] });
});

test('a smaller input that takes more requests is no gain', async () => {
  const { input } = await search(
    [1, 2, 3],
    () => true,
    undefined,
    (moves) => 10 - moves.length,
  );
  expect(input).toEqual([1, 2, 3]);
});

test('its result still fails, is minimal unless the tries ran out, and nothing is tried twice', async () => {
  const moves = fc.uniqueArray(fc.nat(30), { minLength: 1, maxLength: 12 });
  const cases = moves.chain((all) => fc.tuple(fc.constant(all), fc.subarray(all, { minLength: 1 })));
  await fc.assert(
    fc.asyncProperty(cases, async ([start, needed]) => {
      const fails = (input: number[]) => needed.every((move) => input.includes(move));
      const { input, tried } = await search(start, fails);
      expect(fails(input)).toBe(true);
      expect(new Set(tried.map(String)).size).toBe(tried.length);
      expect(tried.length).toBeLessThanOrEqual(maxShrinks);
      if (tried.length < maxShrinks) expect(input).toEqual(needed);
    }),
    { seed: 1, numRuns: 100 },
  );
});
