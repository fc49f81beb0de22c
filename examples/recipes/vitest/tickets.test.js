import { createVelentsMock } from '@turnwise/mock/velents';
import { createVelents } from '@turnwise/sdk/velents';
import { setupServer } from 'msw/node';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';

// The code under test.
async function countUrgent(velents) {
  let count = 0;
  for await (const { priority } of velents.listTickets()) if (priority === 'high') count++;
  return count;
}

const mock = createVelentsMock({ baseUrl: 'https://velents.example.test', vary: true });
const server = setupServer(...mock.handlers);
const velents = createVelents(mock.credentials);

beforeAll(() => server.listen());
afterEach(() => {
  mock.reset();
  vi.useRealTimers();
});
afterAll(() => server.close());

test('tickets are counted on every page', async () => {
  await mock.addTickets(60, (number) => ({ priority: number % 6 === 0 ? 'high' : 'low' }));
  expect(await countUrgent(velents)).toBe(10);
  expect(mock.calls('listTickets').length).toBeGreaterThan(2);
});

test('a rate limit is waited out, on fake timers', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  await mock.addTicket({ priority: 'high' });
  mock.failOnce('listTickets', { status: 429, headers: { 'retry-after': '5' } });

  const counted = countUrgent(velents);
  await vi.waitFor(() => expect(mock.calls()).toHaveLength(2), { interval: 100, timeout: 20_000 });
  expect(await counted).toBe(1);
});
