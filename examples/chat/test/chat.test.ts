// @vitest-environment jsdom
import { createElvaMock } from '@turnwise/mock/elva';
import { createElva } from '@turnwise/sdk/elva';
import { setupServer } from 'msw/node';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { mountChat } from '../chat.ts';

const mock = createElvaMock({ baseUrl: '/elva' });
const server = setupServer(...mock.handlers);
const { agentId } = mock.credentials;

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterEach(() => {
  mock.reset();
  vi.useRealTimers();
});
afterAll(() => server.close());

const open = (conversationId?: string) =>
  mountChat(document.body, {
    elva: createElva({ ...mock.credentials, dangerouslyAllowBrowser: true }),
    agentId,
    conversationId,
  });
const bubbles = () => [...document.querySelectorAll('[role=log] p')].map((bubble) => bubble.textContent);
const alert = () => document.querySelector('[role=alert]:not([hidden]) span')?.textContent;
const isBusy = () => document.querySelector<HTMLButtonElement>('[type=submit]')!.disabled;
const soon = <T>(look: () => T) => expect.poll(look, { timeout: 20_000 });

function say(message: string) {
  document.querySelector('input')!.value = message;
  document.querySelector('form')!.requestSubmit();
}

test('an earlier conversation is shown, as text', async () => {
  await open(await mock.addConversation({ messages: ['<b>Hi</b>', 'Hello!'] }));
  expect(bubbles()).toEqual(['<b>Hi</b>', 'Hello!']);
});

test('a reply grows word by word, and nothing can be sent meanwhile', async () => {
  mock.replyOnce('We open at nine.');
  const stream = mock.holdStream('sendMessage');
  await open();
  say('When do you open?');

  await stream.next();
  await soon(bubbles).toEqual(['When do you open?', 'We']);
  say('Hello?');
  await stream.finish();
  await soon(isBusy).toBe(false);
  expect(bubbles()).toEqual(['When do you open?', 'We open at nine.']);
  expect(mock.calls('sendMessage')).toMatchObject([{ body: { message: 'When do you open?' } }]);
});

test('a reply that breaks off is replaced by the retry', async () => {
  mock.replyOnce({ text: 'We open', error: 'Overloaded.' });
  mock.replyOnce('At nine.');
  await open();
  say('When?');
  await soon(alert).toBe('The reply broke off.');
  expect(bubbles()).toEqual(['When?', 'We open']);

  document.querySelector<HTMLElement>('[role=alert] button')!.click();
  await soon(bubbles).toEqual(['When?', 'At nine.']);
  expect(alert()).toBeUndefined();
  expect(mock.calls('createConversation')).toHaveLength(1);
});

test.each([
  ['Our assistant is out of credits for now.', () => mock.setCredits(0)],
  ['This conversation has ended.', (id: string) => mock.endConversation(id)],
  ['We could not be reached. Check your connection.', () => mock.fail('sendMessage', 'network')],
  ['Something went wrong on our side.', () => mock.fail('sendMessage', 500)],
])('it can say: %s', async (words, arrange) => {
  const conversationId = await mock.addConversation();
  await open(conversationId);
  await arrange(conversationId);
  say('Hi');
  await soon(alert).toBe(words);
  expect(bubbles()).toEqual(['Hi']);
});

test('a slow agent shows as busy', async () => {
  vi.useFakeTimers();
  mock.replyOnce({ delayMs: 100_000, text: 'Done.' });
  await open();
  say('Hi');
  await vi.advanceTimersByTimeAsync(99_000);
  expect([isBusy(), bubbles()]).toEqual([true, ['Hi', '']]);
  await vi.advanceTimersByTimeAsync(1000);
  await soon(bubbles).toEqual(['Hi', 'Done.']);
});
