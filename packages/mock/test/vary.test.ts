import { readFileSync } from 'node:fs';
import { createMock } from '@turnwise/mock';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { expect, test } from 'vitest';
import { BASE_URL, collect, server, start, startChat, textMessage } from './setup.ts';

type Started = Awaited<ReturnType<typeof startChat>>;

const variationsOf = (seed?: number) => createMock({ baseUrl: BASE_URL, vary: true, seed }).variations;
const statusOf = (call: PromiseLike<unknown>) =>
  call.then(
    () => 'accepted',
    (error) => error.status,
  );
const like = (pattern: RegExp) => expect.stringMatching(pattern);
const UUID = /^[\da-f]{8}-[\da-f-]{27}$/;

const created = ({ soat }: Started) => soat.createConversation({ body: {} });
const firstFrame = async ({ fetchStream }: Started) => (await (await fetchStream()).text()).split('data: {"type"', 2);
const readStatus = async ({ elva, path }: Started) => (await elva.getConversation({ path })).status;
const ticketId = async ({ mock }: Started) => (await mock.velents.addTicket()).public_id;

async function listed({ mock, soat }: Started) {
  await mock.soat.addConversations(5, (number) => ({ name: `${number}` }));
  return (await collect(soat.listConversations({ query: { limit: 2 } }))).map(({ name }) => name).join('');
}

async function withMessage({ mock, soat }: Started) {
  const path = { conversation_id: await mock.soat.addConversation({ messages: ['Hi'] }) };
  return { path, message: (await soat.listConversationMessages({ path })).data[0]! };
}

const completion = ({ mock }: Started) => ({
  body: { ai_provider_id: mock.soat.credentials.aiProviderId, messages: [{ role: 'user' as const, content: 'Hi' }] },
});

async function chunks(started: Started) {
  started.mock.soat.replyOnce('Yes');
  expect((await (await started.soat.streamChatCompletion(completion(started))).final()).text).toBe('Yes');
  return started.mock.soat.calls()[0]!.response!.events;
}

async function history({ domus }: Started, query = {}) {
  const { conversation_id: id } = await domus.sendChatMessage(textMessage('Hi'));
  return domus.getChatConversationHistory({ path: { id }, query });
}

async function domusError({ mock, domus }: Started) {
  await expect(domus.getChatConversationHistory({ path: { id: crypto.randomUUID() } })).rejects.toThrow();
  return mock.domus.calls()[0]!.response!;
}

/** How to see each variation, and what is seen. The mock that does not vary must show something else. */
const SEEN: Record<string, [look: (started: Started) => Promise<unknown>, varied: unknown]> = {
  'absent-nulls': [async (started) => 'name' in (await created(started)), false],
  'extra-fields': [created, expect.objectContaining({ _revision: 1 })],
  'times-with-offset': [async (started) => (await created(started)).created_at, '2030-01-01T05:30:00.123000+05:30'],
  'times-in-seconds': [async (started) => (await created(started)).created_at, '2030-01-01T00:00:00Z'],
  'terse-errors': [
    ({ soat }) => soat.getChat({ path: { chat_id: 'a' } }).catch(({ body }) => body),
    { error: 'Not Found' },
  ],
  'split-words': [async ({ stream }) => (await collect(await stream()))[1], { type: 'content', content: ' sa' }],
  'stream-crlf': [firstFrame, ['', like(/}\r\n\r\n$/)]],
  'stream-comments': [firstFrame, [': ping\n\n', expect.any(String)]],
  'validation-first': [
    ({ mock }) =>
      statusOf(createElva({ ...mock.elva.credentials, token: 'wrong' }).createConversation({ body: {} as never })),
    400,
  ],

  'elva/short-ids': [async ({ path }) => path.conversationId, like(/^c\w{24}$/)],
  'elva/status-words': [readStatus, 'OPEN'],
  'elva/foreign-agent-400': [
    ({ mock, elva }) =>
      statusOf(elva.createConversation({ body: { agentId: mock.config.apis.elva.tenants[1].agentId } })),
    400,
  ],
  'elva/null-status': [readStatus, null],
  'elva/empty-username': [
    ({ elva, path }) => statusOf(elva.addManualMessage({ path, body: { message: 'Hi', username: '' } })),
    'accepted',
  ],
  'elva/bare-done': [async ({ stream }) => Object.keys((await collect(await stream())).at(-1)!), ['type', 'usage']],

  'soat/uuid-ids': [async (started) => (await created(started)).id, like(UUID)],
  'soat/digit-ids': [async (started) => (await created(started)).id, like(/^\d{19}$/)],
  'soat/reversed-lists': [listed, '54321'],
  'soat/shuffled-lists': [listed, like(/^(?!12345|54321)\d{5}$/)],
  'soat/filter-by-author': [
    async (started) => {
      const actor_id = started.mock.soat.credentials.actorId;
      await Promise.all([withMessage(started), started.soat.createConversation({ body: { actor_id } })]);
      return (await started.soat.listConversations({ query: { actor_id } })).total;
    },
    1,
  ],
  'soat/limit-zero-default': [async ({ soat }) => (await soat.listConversations({ query: { limit: 0 } })).limit, 50],
  'soat/negative-paging-ignored': [
    ({ soat }) => statusOf(soat.listConversations({ query: { offset: -1 } })),
    'accepted',
  ],
  'soat/authors-stay': [
    async (started) => {
      const { path, message } = await withMessage(started);
      await started.soat.removeConversationMessage({ path: { ...path, document_id: message.document_id } });
      return (await started.soat.listConversationActors({ path })).length;
    },
    1,
  ],
  'soat/closed-refuses': [
    async ({ mock, soat }) => {
      const path = { conversation_id: await mock.soat.addConversation({ status: 'closed' }) };
      return statusOf(soat.addConversationMessage({ path, body: { role: 'user', message: 'Hi' } }));
    },
    400,
  ],
  'soat/taken-position-400': [
    async (started) => {
      const { path } = await withMessage(started);
      return statusOf(started.soat.addConversationMessage({ path, body: { role: 'user', message: 'A', position: 0 } }));
    },
    400,
  ],
  'soat/foreign-404': [
    async (started) => {
      const { soat } = started.mock;
      const stranger = createSoat({ ...soat.credentials, ...soat.config.apis.soat.tenants[1] });
      return statusOf(stranger.getConversation({ path: (await withMessage(started)).path }));
    },
    404,
  ],
  'soat/bare-chunks': [chunks, [{ choices: [{ delta: { content: 'Yes' } }] }]],
  'soat/empty-chunks': [
    async (started) => (await chunks(started))!.map((chunk: any) => chunk.choices.map(({ delta }: any) => !!delta)),
    [[], [true], [true], [false]],
  ],
  'soat/absent-fields': [
    (started) => started.soat.createChatCompletion(completion(started)),
    { choices: [{ message: { role: 'assistant', content: 'You said: Hi' } }] },
  ],

  'velents/uuid-ids': [ticketId, like(UUID)],
  'velents/digit-ids': [ticketId, like(/^\d{19}$/)],
  'velents/small-pages': [
    async ({ mock, velents }) => {
      const made = await mock.velents.addTickets(52);
      expect(await collect(velents.listTickets())).toEqual(made.toReversed());
      return mock.velents.calls().length;
    },
    4,
  ],
  'velents/phone-column-last': [({ velents }) => velents.getBatchTemplate(), like(/^company_name,.*,phone\s*$/)],
  'velents/webhook-times-with-zone': [
    async ({ mock, velents }) => {
      await velents.dispatch({ body: { channel_id: 2, phone: '+12025550143', webhook: { link: 'https://a.test' } } });
      return (await mock.velents.webhooks())[0]!.body.conversation;
    },
    expect.objectContaining({ created_at: '2030-01-01T00:00:00.000000Z' }),
  ],
  'velents/absent-fields': [async ({ velents }) => 'last_page' in (await velents.listTickets()).meta!, false],

  'domus/uuid-v7': [async ({ mock }) => (await mock.domus.addConversation())[14], '7'],
  'domus/error-codes': [async (started) => (await domusError(started)).body, { code: 7004, message: like(/./) }],
  'domus/errors-as-200': [async (started) => (await domusError(started)).status, 200],
  'domus/sequence-gaps': [
    async (started) =>
      (await history(started, { type: 'seq_forward', after_seq: 5_000_000_015 })).messages.map(
        ({ sequence }) => sequence,
      ),
    [5_000_000_020],
  ],
  'domus/status-words': [async (started) => (await history(started)).messages[1]!.status, 'done'],
  'domus/text-objects': [
    async (started) => (await history(started)).messages.map(({ contents }) => contents[0]!.content),
    ['Hi', { text: 'You said: Hi' }],
  ],
  'domus/own-block-ids': [async (started) => (await history(started)).messages[0]!.contents[0]!.id, like(UUID)],
  'domus/offset-ignored': [
    (started) => statusOf(history(started, { type: 'seq_forward', after_seq: 0, offset: 1 })),
    'accepted',
  ],
  'domus/user-from-token': [
    ({ mock }) =>
      statusOf(createDomus({ ...mock.domus.credentials, userId: crypto.randomUUID() }).listChatConversations()),
    'accepted',
  ],
  'domus/empty-suggestions': [
    async ({ domus }) => {
      const { conversation_id, turn_id } = await domus.sendChatMessage(textMessage('Hi', true));
      await domus.interruptChatTurn({ path: { id: turn_id }, body: { conversation_id, turn_id } });
      return statusOf(domus.getChatTurnSuggestions({ path: { id: turn_id }, query: { conversation_id } }));
    },
    'accepted',
  ],
  'domus/absent-fields': [async (started) => 'has_more' in (await history(started)), false],
};

test.each(Object.keys(SEEN))('%s shows, and only when it is taken', async (name) => {
  const [look, varied] = SEEN[name]!;
  const options = { seed: 1, clock: () => new Date('2030-01-01T00:00:00.123Z') };
  expect(await look(await startChat({ ...options, vary: [name] }))).toEqual(varied);
  expect(await look(await startChat(options))).not.toEqual(varied);
});

test.each([1, 4, -2])('the three seeds from %i take every variation, and none is taken by all', (first) => {
  const [one, two, three] = [first, first + 1, first + 2].map(variationsOf);
  expect(new Set([...one!, ...two!, ...three!])).toEqual(new Set(Object.keys(SEEN)));
  expect(one!.filter((name) => two!.includes(name) && three!.includes(name))).toEqual([]);
});

test('a seed fixes the choice, and without one it is that of seed 1', () => {
  expect(variationsOf()).toEqual(variationsOf(1));
  expect(variationsOf(4)).not.toEqual(variationsOf(1));
  expect(createMock({ baseUrl: BASE_URL, seed: 1 }).variations).toEqual([]);
});

test("what the caller wrote, a script's error and a fault's status are never varied", async () => {
  const { mock, soat, domus } = start({
    vary: ['absent-nulls', 'extra-fields', 'times-in-seconds', 'terse-errors', 'domus/errors-as-200'],
  });
  const path = { conversation_id: await mock.soat.addConversation() };
  const metadata = { gone: null, created_at: '2030-01-01T00:00:00.123Z', inner: { name: null } };
  expect(
    (await soat.addConversationMessage({ path, body: { role: 'user', message: 'Hi', metadata } })).metadata,
  ).toEqual(metadata);
  expect(await soat.replaceConversationTags({ path, body: { a: 'b' } })).toEqual({ a: 'b' });
  mock.domus.replyOnce({ error: 'Overloaded.' });
  await expect(domus.sendChatMessage(textMessage('Hi'))).rejects.toThrow('Overloaded.');
  mock.domus.failOnce('listChatConversations', 429);
  expect(await statusOf(domus.listChatConversations())).toBe(429);
});

test('a list too long for one read of the store is whole for a variation, and for an override', async () => {
  const query = { limit: 1500 };
  const varied = start({ vary: ['soat/reversed-lists'] });
  const ids = await varied.mock.soat.addConversations(1500);
  expect((await varied.soat.listConversations({ query })).data.map(({ id }) => id)).toEqual(ids.toReversed());

  const { mock, soat } = start();
  await mock.soat.addConversations(1500);
  server.use(
    mock.soat.override('listConversations', async (_, original) => ({ status: 200, body: (await original()).body })),
  );
  expect((await soat.listConversations({ query })).data).toHaveLength(1500);
});

test.each([
  ['yes', 'Give true'],
  [['soat/shuffled'], 'which is no variation. Those of soat are: soat/uuid-ids,'],
  [['stream-crlf', 'stream-comments'], 'exclude each other'],
])('vary: %j is refused', (vary, message) => {
  expect(() => createMock({ baseUrl: BASE_URL, vary: vary as never })).toThrow(message);
});

test('the manual lists every variation', () => {
  const page = readFileSync(new URL('../../../docs/mock-variations.md', import.meta.url), 'utf8');
  const listed = [...page.matchAll(/^\| `([\w/-]+)`/gm)].map(([, name]) => name);
  expect(listed.toSorted()).toEqual(Object.keys(SEEN).toSorted());
});
