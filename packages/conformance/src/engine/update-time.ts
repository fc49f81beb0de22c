import type { ApiTypes } from './api.ts';
import { timeOf } from './expectation.ts';
import type { Rule } from './rule.ts';
import type { Trial } from './trial.ts';

/** How far apart two clocks of one deployment, or two readings within one request, may be. */
export const clockSlackMs = 5000;

/** Long enough for a time in whole seconds to change. */
const tickMs = 1100;

interface Updatable {
  createdAt: string;
  /** Changes the thing, and gives the update time that was answered. */
  update(): Promise<string>;
}

/**
 * Holds an update time to being later than the creation. A server's clock may be coarse or stopped, so if it is not,
 * a second thing tells what the time is there.
 */
export async function checkUpdateTime<A extends ApiTypes>(
  t: Trial<A>,
  rule: Rule,
  create: () => Promise<Updatable>,
): Promise<void> {
  const { createdAt, update } = await create();
  await t.sleep(tickMs);
  // What is no time breaks the schema, and is NaN here.
  if (!(timeOf(await update()) <= timeOf(createdAt))) return t.pass(rule);
  const { createdAt: now } = await create();
  const received = await update();
  t.check(rule, timeOf(received) > timeOf(createdAt) || !(timeOf(received) < timeOf(now)), {
    message: 'The update time is not that of the update.',
    expected: `${now} or later`,
    received,
  });
}
