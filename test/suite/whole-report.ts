import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

export const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

/** The report of a run on all four APIs that passed every rule, and reached every response and transition. */
export function expectWhole(report: any) {
  const apis = Object.values<any>(report.apis);
  const sum = (count: (api: any) => number) => apis.reduce((total, api) => total + count(api), 0);
  const unseen = apis.flatMap(({ operations }) =>
    operations.list.flatMap(({ id, responses }: any) =>
      responses.flatMap((one: any) => (one.documented && !one.seen && !one.unreachable ? `${id} ${one.status}` : [])),
    ),
  );
  expect(report.findings).toEqual([]);
  expect(apis.flatMap(({ rules }) => rules.list.filter(({ status }: any) => status !== 'passed'))).toEqual([]);
  expect(apis.flatMap(({ transitions }) => transitions.list.filter(({ status }: any) => status !== 'passed'))).toEqual(
    [],
  );
  expect([sum((api) => api.operations.covered), sum((api) => api.responses.total), unseen]).toEqual([49, 178, []]);
  for (const { requests } of apis) expect(requests).toBeLessThanOrEqual(1400);
}
