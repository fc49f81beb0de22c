// A sample of the fault benchmark. test/slow/power.test.ts has a larger one, and `npm run bench:faults` runs all of it.
import { expect, test } from 'vitest';
import { loadCatalogues } from '../../bench/faults/catalogues.ts';
import { runCase } from '../../bench/faults/run-case.ts';

const timeout = 240_000;
const catalogues = await loadCatalogues();

test.each(catalogues.filter(({ api }) => api === 'soat'))(
  '$api: eleven faults give 11 to 13 confirmed errors, the leak first',
  { timeout },
  async ({ api }) => {
    const { problems, errors, requests } = await runCase({ part: 'together', api, name: 'together', seed: 2 });
    expect(problems, errors.join('\n')).toEqual([]);
    expect(requests).toBeLessThanOrEqual(1400);
  },
);

test('three crashes of one operation give three errors', { timeout }, async () => {
  const { problems, errors } = await runCase({ part: 'crashes', api: 'soat', name: 'crashes', seed: 1 });
  expect(problems, errors.join('\n')).toEqual([]);
});
