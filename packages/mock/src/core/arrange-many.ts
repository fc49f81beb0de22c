import type { Services, Writer } from '@turnwise/domain';
import { requireCount } from './arguments.ts';
import type { Session } from './session.ts';

const MOST = 100_000;

/** Stores one thing. */
export type Arrange<Settings, Result> = (db: Writer, services: Services, settings: Settings) => Promise<Result>;

/** Stores `count` things, or none if one is refused. `settingsFor` counts from 1. */
export async function arrangeMany<Settings, Result>(
  session: Session,
  count: number,
  settingsFor: (number: number) => Settings,
  arrange: Arrange<Settings, Result>,
): Promise<Result[]> {
  requireCount('The count', count, MOST);
  if (typeof settingsFor !== 'function') {
    throw new TypeError('The second argument is not a function. Give one that returns the settings for each number.');
  }
  return session.write(async (db, services) => {
    const results: Result[] = [];
    for (let number = 1; number <= count; number++) results.push(await arrange(db, services, settingsFor(number)));
    return results;
  });
}
