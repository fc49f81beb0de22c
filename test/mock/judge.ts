import { check } from '@turnwise/conformance';
import { createMock, type MockOptions } from '@turnwise/mock';
import { listen } from '@turnwise/mock/node';
import { setupServer } from 'msw/node';
import { expect, onTestFinished } from 'vitest';

const OPERATIONS = { elva: 6, soat: 20, velents: 11, domus: 12 };
export const APIS = Object.keys(OPERATIONS) as (keyof typeof OPERATIONS)[];

/** Runs the suite on one API of a new mock, and expects it to pass and to cover every operation. */
export async function judge(api: (typeof APIS)[number], through: 'listen' | 'msw', options: Partial<MockOptions> = {}) {
  const mock = createMock({ baseUrl: 'https://api.example.test', timeScale: 60, ...options });
  onTestFinished(mock.reset);
  const run = { apis: [api], seed: options.seed ?? 1 };
  let report: Awaited<ReturnType<typeof check>>;
  if (through === 'listen') {
    const { config, close } = await listen(mock);
    report = await check({ ...run, config }).finally(close);
  } else {
    const server = setupServer(...mock.handlers);
    server.listen({ onUnhandledRequest: 'error' });
    report = await check({ ...run, config: mock.config, fetch }).finally(() => server.close());
  }

  const { operations, rules } = report.apis[api]!;
  const findings = report.findings.map(({ severity, rule, message }) => `${severity} ${rule}: ${message}`);
  expect(
    findings.filter((line) => line.startsWith('error')),
    mock[api].variations.join(', '),
  ).toEqual([]);
  const unsettled = rules.list.filter(({ status }) => status !== 'passed' && status !== 'skipped');
  expect(report.verdict, JSON.stringify({ unsettled, gaps: report.apis[api]!.gaps })).toBe('passed');
  expect(operations).toMatchObject({ covered: OPERATIONS[api], total: OPERATIONS[api] });
  const skipped = rules.list.filter(({ status }) => status === 'skipped').map(({ id, reason }) => `${id}: ${reason}`);
  // Only a listener can see an outbound request, and the mock makes none.
  return { findings, skipped: skipped.filter((line) => !/listener/i.test(line)) };
}
