import { type RuleContext, timeOf } from '../packs/authoring.ts';

/** How far apart two clocks of one deployment, or two readings within one request, may be. */
export const clockSlackMs = 5000;

/** Long enough for a time in whole seconds to change. */
const tickMs = 1100;

/**
 * Holds an update time to being later than the creation. A server's clock may be coarse or stopped, so if it is not,
 * a second thing tells what the time is there. `update` changes the thing, and gives the time that was answered.
 */
export async function checkUpdateTime(
  t: Pick<RuleContext, 'sleep' | 'verify'>,
  create: () => Promise<{ createdAt: string; update(): Promise<string> }>,
): Promise<boolean> {
  const { createdAt, update } = await create();
  await t.sleep(tickMs);
  // What is no time breaks the schema, and is NaN here.
  if (!(timeOf(await update()) <= timeOf(createdAt))) return t.verify(true);
  const { createdAt: now } = await create();
  const received = await update();
  const holds = timeOf(received) > timeOf(createdAt) || !(timeOf(received) < timeOf(now));
  return t.verify(holds, 'The update time is not that of the update.', { expected: `${now} or later`, received });
}
