import type { DomusTrial } from '../types.ts';

const firstWaitMs = 40;
const longestWaitMs = 2000;

/** Reads until `isDone`, or until the waits add up to `ms`. Only the last read is a step of a finding. */
export async function eventually<T>(
  t: DomusTrial,
  ms: number,
  read: () => Promise<T>,
  isDone: (value: T) => boolean,
): Promise<T> {
  for (let waited = 0, wait = firstWaitMs; ; waited += wait, wait = Math.min(2 * wait, longestWaitMs)) {
    const { value, exchanges } = await t.trail.aside(read);
    if (isDone(value) || waited >= ms) {
      t.trail.cite(exchanges);
      return value;
    }
    await t.sleep(wait);
  }
}
