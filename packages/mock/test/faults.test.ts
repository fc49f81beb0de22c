import { checkSchema } from '@turnwise/domain';
import { domusProtocol } from '@turnwise/domain/domus';
import { elvaProtocol } from '@turnwise/domain/elva';
import { soatProtocol } from '@turnwise/domain/soat';
import { velentsProtocol } from '@turnwise/domain/velents';
import { expect, test, vi } from 'vitest';
import { start, startChat } from './setup.ts';

test.each([elvaProtocol, soatProtocol, velentsProtocol, domusProtocol])(
  'every documented error of $name can be asked for, and has a valid body',
  async ({ name, routes }) => {
    const api = (start().mock as any)[name];
    for (const { operation, method, path, responses } of routes) {
      const statuses = responses.default ? [404, 500] : Object.keys(responses).map(Number);
      for (const status of statuses.filter((status) => status >= 400)) {
        api.failOnce(operation, status);
        const response = await fetch(api.credentials.baseUrl + path.replace(/\{\w+\}/g, 'x'), { method });
        const issues = checkSchema((responses[status] ?? responses.default)!.json!, await response.json());
        expect([operation, response.status, issues]).toEqual([operation, status, []]);
      }
    }
  },
);

test('faults for one call come first, then the standing one, and none changes the state', async () => {
  const { mock, send, transcript } = await startChat();
  const withdraw = mock.elva.fail('sendMessage', { status: 503, message: 'Back soon.' });
  const body = { error: 'Top up.', minCredits: 5, totalBalance: 2 };
  mock.elva.failOnce('sendMessage', { status: 402, body });
  mock.elva.failOnce('sendMessage', 'network');
  await expect(send()).rejects.toMatchObject({ status: 402, body });
  await expect(send()).rejects.toMatchObject({ name: 'ConnectionError' });
  await expect(send()).rejects.toMatchObject({ status: 503, body: { error: 'Back soon.' } });
  await expect(send()).rejects.toMatchObject({ status: 503 });
  expect(await transcript()).toEqual([]);
  withdraw();
  await send();
  expect(mock.elva.calls('sendMessage').map(({ response }) => response?.status)).toEqual([
    402,
    undefined,
    503,
    503,
    200,
  ]);
});

test('a 429 says how long to wait', async () => {
  const { mock, velents } = start();
  mock.velents.failOnce('listTickets', 429);
  mock.velents.failOnce('listTickets', { status: 429, headers: { 'Retry-After': '30' } });
  await expect(velents.listTickets()).rejects.toMatchObject({ rateLimit: { retryAfterMs: 1000 } });
  await expect(velents.listTickets()).rejects.toMatchObject({ rateLimit: { retryAfterMs: 30_000 } });
});

test('a delay holds the real answer back', async () => {
  vi.useFakeTimers();
  const { mock, soat } = start();
  mock.soat.failOnce('listChats', { delayMs: 5000 });
  const answered = vi.fn();
  void soat.listChats().then(answered);
  await vi.advanceTimersByTimeAsync(4999);
  expect(answered).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  await vi.waitFor(() => expect(answered).toHaveBeenCalledWith([]));
});

test('an endless delay ends in the timeout of the client, and the call has no effect', async () => {
  const { mock, soat } = start();
  mock.soat.failOnce('createConversation', { delayMs: Number.POSITIVE_INFINITY });
  await expect(soat.createConversation({ body: {}, timeoutMs: 50 })).rejects.toMatchObject({ name: 'TimeoutError' });
  expect((await soat.listConversations()).total).toBe(0);
});

test('a drop takes the whole answer of a call that does not stream, after the server has acted', async () => {
  const { mock, send, transcript } = await startChat();
  mock.elva.failOnce('sendMessage', { dropAfter: 0 });
  await expect(send()).rejects.toMatchObject({ name: 'ConnectionError' });
  expect(await transcript()).toEqual(['Hi', 'You said: Hi']);
});

test.each([
  ['sendMesage', 500, 'An operation of elva cannot be "sendMesage". Use one of: createConversation,'],
  ['getConversation', 402, 'getConversation documents no error 402. Use one of: 400, 401, 403, 404, 500, 503.'],
  ['getConversation', 200, 'documents no error 200'],
  ['getConversation', { dropAfter: 1 }, "getConversation never streams. Use 'network'"],
  ['sendMessage', { status: 402, body: { error: 'No' } }, 'breaks the spec: body.minCredits is required.'],
  ['sendMessage', { status: 500, network: true }, 'A fault is of one kind.'],
  ['sendMessage', { delay: 5 }, 'unknown key "delay"'],
  ['sendMessage', 'timeout', "neither a status nor 'network'"],
])('failing %s with %j is refused at once', (operation, fault, message) => {
  expect(() => start().mock.elva.fail(operation as never, fault as never)).toThrow(message);
});
