const { createDomusMock } = require('@turnwise/mock/domus');
const { openConversation } = require('@turnwise/sdk/conversation');
const { createDomus } = require('@turnwise/sdk/domus');
const { setupServer } = require('msw/node');

const server = setupServer();
beforeAll(() => server.listen());
afterEach(() => sessionStorage.clear());
afterAll(() => server.close());

/** What a page does each time that it loads. */
function loadPage() {
  const mock = createDomusMock({ baseUrl: '/domus', storage: sessionStorage });
  server.resetHandlers(...mock.handlers);
  return { mock, domus: createDomus(mock.credentials) };
}

test('a conversation outlives a reload', async () => {
  const first = loadPage();
  await first.mock.setStreamPause(0);
  first.mock.replyOnce('Pasta.');
  const chat = await openConversation(first.domus);
  await (await chat.send('What is for dinner?')).final();

  const again = await openConversation(loadPage().domus, { id: chat.id });
  expect((await again.messages()).map(({ text }) => text)).toEqual(['What is for dinner?', 'Pasta.']);
});
