import { requests, wire } from '../../../engine/shared-rules.ts';
import { owner } from '../callers.ts';
import { amended, listing, readingHistory, readingRounds } from '../requests.ts';
import { zeroLimitRefused } from '../rules.ts';
import { restingChat } from '../things.ts';
import type { DomusScenario, Request } from '../types.ts';

const reads: Record<string, (place: Parameters<typeof readingRounds>[0], limit: number) => Request> = {
  list: (_, limit) => listing(owner, { limit }),
  history: (place, limit) => readingHistory(place, { limit }),
  messages: readingRounds,
};

/** The lower bound of each limit. A server may be unable to tell 0 from none, but it can tell -1. */
export const limitScenario: DomusScenario = {
  id: 'paging/limits',
  rules: [wire.validAccepted, requests.invalidRefused, zeroLimitRefused],
  async run(t) {
    const place = await restingChat(t);
    for (const [label, read] of Object.entries(reads)) {
      await t.probe(`${label} 1`, () => t.ok(...amended(read(place, 1), { about: 'minimum' })));
      for (const [limit, rule] of [
        [0, zeroLimitRefused],
        [-1, requests.invalidRefused],
      ] as const) {
        await t.probe(`${label} ${limit}`, async () => {
          const answer = await t.call(...amended(read(place, limit), { invalid: true, about: 'bounds' }));
          t.refused(rule, answer, `a request whose query.limit was ${limit}`, [], 'bounds');
        });
      }
    }
  },
};
