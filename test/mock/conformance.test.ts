import { check } from '@turnwise/conformance';
import { createMock } from '@turnwise/mock';
import { setupServer } from 'msw/node';
import { afterAll, beforeAll, expect, test } from 'vitest';

const mock = createMock({ baseUrl: 'https://api.example.test', timeScale: 60 });
const server = setupServer(...mock.handlers);

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => {
  mock.reset();
  server.close();
});

test.for([
  ['elva', 6],
  ['soat', 20],
  ['velents', 11],
  ['domus', 12],
] as const)(
  'the suite finds nothing in %s, and covers its %i operations',
  { timeout: 300_000 },
  async ([api, total]) => {
    const report = await check({ config: mock.config, apis: [api], seed: 1, fetch });
    const { operations, rules } = report.apis[api]!;
    expect(report.findings.map(({ rule, message }) => `${rule}: ${message}`)).toEqual([]);
    expect(report.verdict).toBe('passed');
    expect(operations).toMatchObject({ covered: total, total });
    // Only a listener can see an outbound request, and the mock makes none.
    const skipped = rules.list.filter(({ status }) => status === 'skipped').map(({ id, reason }) => `${id}: ${reason}`);
    expect(skipped.filter((line) => !/listener/i.test(line))).toEqual([]);
  },
);
