// Compiled, never run. Each marked line must be refused, and every other accepted.
import { type Config, check } from '@turnwise/conformance';
import { createMock, type Snapshot } from '@turnwise/mock';
import { listen } from '@turnwise/mock/node';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { setupServer } from 'msw/node';

const mock = createMock({ baseUrl: 'https://api.example.test' });
const { elva, soat, velents, domus } = mock;
const server = setupServer(...mock.handlers);

await check({ config: mock.config satisfies Config, fetch });
createElva({ baseUrl: mock.config.apis.elva.url, token: mock.config.apis.elva.tenants[0].token });
await check({ config: (await listen(mock)).config });
for (const snapshot of [mock.snapshot(), await mock.snapshot()] satisfies Snapshot[]) await mock.restore(snapshot);
createMock({ baseUrl: '/api', storage: sessionStorage, vary: true, world: { soat: { projects: [] } } });
createSoat(soat.credentials);
createVelents(velents.credentials);
createDomus(domus.credentials);

elva.fail('sendMessage', 402);
elva.fail('sendMessage', { status: 402, body: { error: 'No', minCredits: 1, totalBalance: 0 }, delayMs: 5 });
elva.fail('sendMessage', { dropAfter: 2 });
domus.failOnce('sendChatMessage', { status: 429, message: 'Slow down.' });
velents.failOnce('dispatch', { network: true, delayMs: 5 });
// @ts-expect-error An undocumented status.
elva.fail('getConversation', 402);
// @ts-expect-error An undocumented status, beside a delay.
elva.fail('getConversation', { status: 418, delayMs: 5 });
// @ts-expect-error A success is no fault.
elva.fail('getConversation', 200);
// @ts-expect-error The body of another status.
elva.fail('sendMessage', { status: 402, body: { error: 'No' } });
// @ts-expect-error An operation that never streams.
soat.fail('listChats', { dropAfter: 1 });
// @ts-expect-error Another API's operation.
elva.fail('listChats', 500);

elva.calls('sendMessage')[0]?.body.message satisfies string | undefined;
for (const call of soat.calls()) {
  if (call.operation === 'listConversations' && call.response?.status === 200)
    call.response.body.total satisfies number;
}
// @ts-expect-error A field of another operation.
elva.calls('sendMessage')[0]?.body.agentId;

const event = await elva.holdStream('sendMessage').next();
if (event?.type === 'content') event.content satisfies string;
// @ts-expect-error An operation that never streams.
elva.holdStream('getConversation');

soat.replyOnce({ requiresAction: [{ name: 'locate' }] });
elva.reply(async ({ message }) => [{ toolCalls: [{ name: 'find', result: 1 }] }, message]);
// @ts-expect-error Elva's clients run no tools.
elva.replyOnce({ requiresAction: [{ name: 'locate' }] });

server.use(
  soat.override('listChats', { status: 200, body: [] }),
  soat.override('getChat', ({ path }) => ({ status: 404, body: { error: path.chat_id } })),
  soat.override('listConversations', async (_, original) => ({
    status: 200,
    body: { ...(await original()).body, total: 9 },
  })),
  // @ts-expect-error A body that the spec lacks.
  soat.override('listChats', () => ({ status: 200, body: { chats: [] } })),
);

// @ts-expect-error A priority that the spec lacks.
await velents.addTickets(60, () => ({ priority: 'soon' }));
await velents.addTickets(60, (number) => ({ priority: number % 2 ? 'high' : 'low' }));
(await velents.webhooks())[0]?.body.conversation.phone satisfies string | undefined;
