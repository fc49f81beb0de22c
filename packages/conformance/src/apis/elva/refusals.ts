import { type Call, valueAt, values } from '../../packs/authoring.ts';
import { type Context, newConversation, rule } from './conversation.ts';
import { changesNothing, checkRead, recordRefusal } from './lifecycle.ts';
import { recordManual } from './manual.ts';

const forms = { whole: { message: 'Say hello.' }, streamed: { message: 'Say hello.', stream: true } };

const withoutCredits = (t: Context) =>
  newConversation(t, { token: t.fixture('noCreditsToken'), agentId: t.fixture('noCreditsAgentId') });

const needCredits = rule({
  id: 'elva/turns/need-credits',
  promise: 'A turn is 402 when the company is short of credits, and only then.',
  operation: 'sendMessage',
  also: [changesNothing],
  async check(t) {
    for (const [form, body] of Object.entries(forms)) {
      await t.part(form, async () => {
        const it = await withoutCredits(t);
        const answer = recordRefusal(it, await t.api.sendMessage({ ...it.at, body, about: 'no-credits' }).response());
        t.expect.soft(answer, `a ${form} turn without credits`).toBeRefused(402);
        await checkRead(t, it);
      });
    }
  },
  /** Any turn may find the credits gone, which says nothing about what the request was for. */
  onAnswer(t, { status, body, request: { about, tenant = 0 } }) {
    if (status !== 402) return;
    const [balance, needed] = ['totalBalance', 'minCredits'].map((field) => valueAt(body, [field]));
    const hasEnough = typeof balance === 'number' && typeof needed === 'number' && balance > needed;
    if (hasEnough && !t.verify(false, 'The 402 shows more credits than a turn needs.', { received: body })) t.stop();
    if (about !== 'no-credits')
      t.undecided(`The company of apis.elva.tenants[${tenant}].token is out of credits.`, 'Add some.');
  },
});

const manualIsFree = rule({
  id: 'elva/manual/needs-no-credits',
  promise: 'A manual message needs no credits.',
  operation: 'addManualMessage',
  async check(t) {
    const it = await withoutCredits(t);
    const call = t.api.addManualMessage({ ...it.at, body: { message: 'A note.' }, anyRefusal: true });
    recordManual(t, it, await t.expect(call).toBeAccepted());
    await checkRead(t, it);
  },
});

export const needAgent = rule({
  id: 'elva/turns/need-agent',
  promise: "A turn is 409 when the conversation's agent is missing or gone.",
  operation: 'sendMessage',
  also: [changesNothing],
  async check(t) {
    const path = { conversationId: t.fixture('orphanConversationId') };
    const length = async () => (await t.api.getConversation({ path })).messages?.length ?? 0;
    for (const [form, body] of Object.entries(forms)) {
      await t.part(form, () =>
        t.through(['conversation', 'agentless', 'sendMessage'], async () => {
          const before = await t.aside(length);
          const call = t.api.sendMessage({ path, body, about: 'no-agent' });
          if (!(await t.expect.soft(call, `a ${form} turn with no agent`).toBeRefused(409))) return;
          before.show();
          const message = 'sendMessage was refused, and yet the number of messages changed.';
          t.expect.soft(await length(), { rule: changesNothing, message, operation: 'sendMessage' }).toBe(before.value);
        }),
      );
    }
  },
});

/** A server that starts its stream too early can no longer refuse with a status. */
const beforeStreaming = rule({
  id: 'turns/refused-streams',
  of: 'ids/unknown-refused',
  also: ['requests/invalid-refused', 'auth/required'],
  async check(t) {
    const { id, at } = await newConversation(t);
    const send = (change: Call[1]) => t.send('sendMessage', { ...at, body: forms.streamed, ...change }).response();
    await t.part('unknown', async () => {
      const answer = await send({ path: { conversationId: values.unknownId(id) }, about: 'unknown-conversation' });
      t.expect.soft(answer, 'a streamed turn in an unknown conversation', { cause: 'conversation' }).toBeRefused(404);
    });
    await t.part('invalid', async () => {
      const answer = await send({ body: { message: '', stream: true }, invalid: true, about: 'bounds' });
      const details = { rule: 'requests/invalid-refused', cause: answer.ok ? 'bounds' : undefined };
      t.expect.soft(answer, 'a streamed turn with no text', details).toBeRefused(400);
    });
    await t.part('anonymous', async () => {
      const answer = await send({ headers: { authorization: null }, about: 'credentials' });
      t.expect.soft(answer, 'a streamed turn with no key', { rule: 'auth/required' }).toBeRefused(401);
    });
  },
});

const everyOperation: Call<'elva'>[] = [
  ['getConversation', {}],
  ['getConversation', { query: { include: 'all' } }],
  ['sendMessage', { body: forms.streamed }],
  ['addManualMessage', { body: { message: 'A note.' } }],
  ['updateConversationMetadata', { body: { metadata: {}, customSystemMessage: 'Be brief.' } }],
  ['endConversation', {}],
];

/** An operation's own requests try a fresh conversation. This one has content, was read by its owner, and may have ended. */
const foreign = (state: 'active' | 'ended') =>
  rule({
    id: `isolation/${state}`,
    of: 'isolation/foreign-id-refused',
    async check(t) {
      t.tenant(1);
      const [mark, what] = [t.unique(), `another company's ${state} conversation`];
      const it = await newConversation(t, { fields: { metadata: { run: mark } } });
      await t.api.addManualMessage({ ...it.at, body: { message: mark } });
      if (state === 'ended') await t.api.endConversation(it.at);
      for (const [at, [operation, request]] of everyOperation.entries()) {
        await t.part(`${operation} ${at}`, async () => {
          if (operation === 'getConversation') await t.send(operation, { ...it.at, ...request }).response();
          const asOther = { ...it.at, ...request, tenant: 1, about: 'foreign-conversation' };
          const answer = await t.send(operation, asOther).response();
          const statuses = state === 'ended' && request.body ? [403, 409] : [403];
          if (!t.expect.soft(answer, what, { cause: 'conversation' }).toBeRefused(...statuses)) return;
          const message = `${operation} refused ${what}, and gave its content away.`;
          t.verify(!answer.text.includes(mark), { message, operation, cause: 'content' });
        });
      }
    },
  });

/** The contract takes any string for an id. A column of another type does not. */
const malformedIds = rule({
  id: 'ids/malformed',
  of: 'ids/unknown-refused',
  async check(t) {
    const path = { conversationId: `${t.unique()}-é'x` };
    const malformed = { path, about: 'unknown-conversation', anyRefusal: true };
    for (const [operation, request] of everyOperation.filter(([, { query }]) => !query)) {
      await t.part(operation, async () => {
        const answer = await t.send(operation, { ...request, ...malformed }).response();
        const status = answer.status === 400 ? 400 : 404;
        t.expect.soft(answer, 'an id of an unusual form', { cause: 'conversation' }).toBeRefused(status);
      });
    }
  },
});

const byId = [foreign('active'), foreign('ended'), malformedIds];
export const refusals = [needCredits, manualIsFree, needAgent, beforeStreaming, ...byId];
