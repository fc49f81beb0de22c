import { expect, test } from 'vitest';
import { APIS, judge } from './judge.ts';

const slow = { timeout: 300_000 };

test.for(APIS)('through listen, the suite finds nothing in %s and skips nothing', slow, async (api) => {
  expect(await judge(api, 'listen')).toEqual({ findings: [], skipped: [] });
});

// test/slow has every API, on ten seeds.
test.for([{ api: 'soat' as const, seed: 2 }])(
  'the suite passes $api on the mock varied by seed $seed',
  slow,
  ({ api, seed }) => judge(api, 'msw', { vary: true, seed }).then(() => {}),
);
