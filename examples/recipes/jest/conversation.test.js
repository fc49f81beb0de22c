// Jest with native ES modules. It needs no transform, but Node must be started with --experimental-vm-modules.
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { createElvaMock } from '@turnwise/mock/elva';
import { openConversation } from '@turnwise/sdk/conversation';
import { createElva } from '@turnwise/sdk/elva';
import { setupServer } from 'msw/node';

const mock = createElvaMock({ baseUrl: 'https://elva.example.test' });
const server = setupServer(...mock.handlers);
const open = () => openConversation(createElva(mock.credentials), { agentId: mock.credentials.agentId });

beforeAll(() => server.listen());
afterEach(() => mock.reset());
afterAll(() => server.close());

test('a reply streams, and is stored', async () => {
  mock.replyOnce('We open at nine.');
  const chat = await open();
  const words = [];
  for await (const event of await chat.send('When?')) if (event.type === 'text') words.push(event.text);

  expect(words).toEqual(['We', ' open', ' at', ' nine.']);
  expect((await chat.messages()).map(({ text }) => text)).toEqual(['When?', 'We open at nine.']);
});

test('a company without credits is refused', async () => {
  await mock.setCredits(0);
  await expect((await open()).send('Hi')).rejects.toMatchObject({ status: 402 });
});
