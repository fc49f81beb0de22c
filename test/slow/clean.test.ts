import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Request } from '../../bench/faults/fault.ts';
import { type Point, soatToKillRunsOn } from '../suite/killed-runs.ts';

async function expectCleanAfter(point: Point, seed: number): Promise<boolean> {
  const { deletable, kill, clean } = await soatToKillRunsOn();
  const before = await deletable();
  const killed = await kill(point, '--seed', String(seed));
  const { code, stdout, stderr } = await clean();
  expect([code, await deletable()], stdout + stderr).toEqual([0, before]);
  return killed;
}

const points = fc.sample(fc.tuple(fc.noBias(fc.integer({ min: 1, max: 800 })), fc.boolean()), {
  seed: 11,
  numRuns: 20,
});

test.each(points)('kill -9 at request %i (it arrives: %s), then clean, leaves nothing', async (number, arrives) => {
  expect(await expectCleanAfter({ at: (_, count) => count === number, arrives }, number)).toBe(true);
});

test.each([
  ['createConversation', undefined],
  ['createConversation', ''],
  ['createChat', undefined],
])('kill -9 during a %s whose name is %j, then clean, leaves nothing', async (create, name) => {
  const at = ({ operation, body }: Request) => operation === create && body !== undefined && body?.name === name;
  expect(await expectCleanAfter({ at, arrives: true }, 1)).toBe(true);
});
