import { test } from 'vitest';
import { APIS, judge } from '../mock/judge.ts';

const SEEDS = Array.from({ length: 10 }, (_, index) => index + 1);

test.for(SEEDS.flatMap((seed) => APIS.map((api) => ({ api, seed }))))(
  'through listen, the suite passes $api on the mock varied by seed $seed',
  ({ api, seed }) => judge(api, 'listen', { vary: true, seed }).then(() => {}),
);
