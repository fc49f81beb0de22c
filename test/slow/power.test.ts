// What the fault benchmark does not compare, and the cases of it that turn on one detail of a scenario.
import { describe, expect, test } from 'vitest';
import { casesOf } from '../../bench/faults/cases.ts';
import { loadCatalogues } from '../../bench/faults/catalogues.ts';
import { runCase } from '../../bench/faults/run-case.ts';

const delicate = ['filter-after-paging', 'coarse-times-and-other-ids', 'crashes'];

describe.each(await loadCatalogues())('$api', (catalogue) => {
  const { api, variants } = catalogue;

  test('no seed changes the ids of eleven faults', async () => {
    const idsUnder = async (seed: number) => (await runCase({ part: 'together', api, name: 'together', seed })).errors;
    expect(await idsUnder(2)).toEqual(await idsUnder(1));
  });

  const cases = casesOf(catalogue, 1).filter(({ name }) => delicate.includes(name) || name === variants[0]?.id);
  test.each(cases)('$part: $name', async ({ part, name, seed }) => {
    const { problems, errors } = await runCase({ part, api, name, seed });
    expect(problems, errors.join('\n')).toEqual([]);
  });
});
