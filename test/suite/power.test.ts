// A sample of the fault benchmark. `npm run bench:faults` runs all of it.
import { describe, expect, test } from 'vitest';
import { loadCatalogues } from '../../bench/faults/catalogues.ts';
import { checkWith, errorsOf, findingsFor } from '../../bench/faults/measure.ts';
import { idsOf } from './against.ts';

const catalogues = await loadCatalogues();

test('the benchmark has at least 80 faults and 20 variants', () => {
  expect(catalogues.flatMap(({ faults }) => faults).length).toBeGreaterThanOrEqual(80);
  expect(catalogues.flatMap(({ variants }) => variants).length).toBeGreaterThanOrEqual(20);
});

/** Beside the samples, those that turn on one detail of a scenario. */
const delicate = ['filter-after-paging', 'coarse-times-and-other-ids'];

describe.each(catalogues)('$api', { timeout: 240_000 }, ({ api, faults, variants, together }) => {
  test('eleven faults at once are all found, in at most 15 findings whose ids no seed changes', async () => {
    const eleven = faults.filter(({ id }) => together.includes(id));
    const report = await checkWith(api, eleven, 1);
    expect(eleven.filter((fault) => findingsFor(fault, report).length > 0).map(({ id }) => id)).toEqual(
      eleven.map(({ id }) => id),
    );
    expect(eleven).toHaveLength(11);
    expect(report.findings.length).toBeLessThanOrEqual(15);
    expect(report.requests).toBeLessThanOrEqual(1400);
    expect(idsOf(await checkWith(api, eleven, 2))).toEqual(idsOf(report));
  });

  for (const fault of faults.filter(({ id }) => delicate.includes(id))) {
    test(`the fault ${fault.id} is found`, async () => {
      expect(findingsFor(fault, await checkWith(api, [fault], 1))).not.toEqual([]);
    });
  }

  for (const variant of variants.filter(({ id }, at) => at === 0 || delicate.includes(id))) {
    test(`the legal variant ${variant.id} gives no error`, async () => {
      const report = await checkWith(api, [variant], 1);
      expect([report.verdict, errorsOf(report)]).toEqual(['passed', []]);
    });
  }
});
