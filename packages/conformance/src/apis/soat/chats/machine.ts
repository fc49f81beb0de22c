import fc from 'fast-check';
import type { OperationOf } from '../../../engine/api.ts';
import type { Call } from '../../../engine/exchange.ts';
import { asWritten, instant, like, optional } from '../../../engine/expectation.ts';
import { commandsFor, machine, type Walk } from '../../../engine/machine.ts';
import type { Rule } from '../../../engine/rule.ts';
import { written } from '../../../engine/shared-rules.ts';
import { args, dealLines, dealTexts, denseText, line, text, withMark } from '../../../engine/values.ts';
import type { Chat as ChatRecord } from '../../../generated/soat/types.gen.ts';
import { checkListed } from '../listing.ts';
import { actors, chats, completions, lists, state } from '../rules.ts';
import { newConversation, type Thing } from '../things.ts';
import type { Soat, SoatTrial } from '../types.ts';
import { complete } from './completion.ts';

interface Chat extends Thing {
  record: ChatRecord;
  /** Its model is made up, so no real provider would answer. */
  madeUpModel: boolean;
  deleted: boolean;
}

type Model = (Chat | undefined)[];

const command = commandsFor<Soat, Model>();
const slot = fc.constantFrom<number>(0, 0, 1, 2);

function expectedChat({
  id,
  project_id,
  ai_provider_id,
  name,
  system_message,
  model,
  created_at,
}: ChatRecord): unknown {
  return like({
    id: optional(id),
    project_id: optional(project_id),
    ai_provider_id,
    name: asWritten('chat name', name),
    system_message: asWritten('system message', system_message),
    model: asWritten('model name', model),
    created_at: optional(instant(created_at)),
  });
}

async function readChat(t: SoatTrial, chat: Chat, rule: Rule, operation?: string): Promise<void> {
  const { body } = await t.ok('getChat', chat.at);
  t.same(rule, expectedChat(chat.record), body, { message: 'The chat reads differently.', operation, cause: 'chat' });
  chat.record = body;
}

/** Takes an operation's transition. On a deleted chat the request must be refused, and `whileLive` does not run. */
function onChat(
  t: SoatTrial,
  chat: Chat,
  [operation, call, to]: [OperationOf<Soat>, Call, string?],
  whileLive: (call: Call) => Promise<unknown>,
): Promise<unknown> {
  const request = { ...chat.at, ...call };
  if (!chat.deleted) return t.through(['chat', 'live', operation, to], () => whileLive(request));
  return t.through(['chat', 'deleted', operation], async () =>
    t.refused(
      state.deletedIsGone,
      await t.call(operation, { ...request, about: 'deleted-chat' }),
      'a deleted chat',
      [404],
      'chat',
    ),
  );
}

const create = command({
  args: args({ slot, name: line(), system: text, model: fc.constant('Turnwise/Model-1.5:latest') }, 'slot'),
  rules: [chats.created, state.readBack, written.text],
  async run(t, model, given) {
    const tenant = given.slot === 2 && t.target.tenants[1]?.aiProviderId ? 1 : 0;
    const name = withMark(t.mark(), given.name);
    const fields = {
      ai_provider_id: t.fixture('aiProviderId', tenant),
      name,
      system_message: given.system,
      model: given.model,
    };
    await t.through(['chat', 'none', 'createChat', 'live'], async () => {
      const { body } = await t.ok('createChat', { tenant, body: fields });
      const expected = expectedChat({ ...fields, project_id: t.tenant(tenant).projectId });
      const right = t.same(chats.created, expected, body, 'The new chat is not as it was given.');
      const id = t.present(body.id, 'id');
      const chat = {
        id,
        at: { tenant, path: { chat_id: id } },
        record: right ? body : {},
        madeUpModel: !!given.model,
        deleted: false,
      };
      model[given.slot] = chat;
      await t.probe('chat', () => readChat(t, chat, state.readBack, 'createChat'));
    });
  },
});

const get = command({
  args: args({ slot }, 'slot'),
  rules: [state.nothingElse, state.deletedIsGone],
  async run(t, model, { slot: at }) {
    const chat = model[at];
    if (chat) await onChat(t, chat, ['getChat', {}], () => readChat(t, chat, state.nothingElse));
  },
});

const remove = command({
  args: args({ slot }, 'slot'),
  rules: [chats.deleted, state.deletedIsGone],
  async run(t, model, { slot: at }) {
    const chat = model[at];
    if (!chat) return;
    await onChat(t, chat, ['deleteChat', {}, 'deleted'], async (call) => {
      await t.ok('deleteChat', call, chats.deleted);
      chat.deleted = true;
      await t.probe('chat', async () => {
        const { ok } = await t.call('getChat', call);
        if (!t.check(chats.deleted, !ok, { message: 'The deleted chat can still be read.' })) model[at] = undefined;
      });
    });
  },
});

const list = command({
  args: args({ second: fc.constant(true) }),
  rules: [lists.complete, lists.scoped],
  async run(t, model, { second }) {
    const tenant = second && t.target.tenants.length > 1 ? 1 : 0;
    const { body: rows } = await t.ok('listChats', { tenant });
    const known = model.flatMap((chat) => chat ?? []);
    checkListed(t, { operation: 'listChats', tenant, rows, whole: true }, known, ({ record }) => expectedChat(record));
  },
});

const completion = command({
  args: args({ slot, stream: fc.boolean(), system: text }, 'slot'),
  rules: [completions.answers, completions.streams, state.nothingElse, state.deletedIsGone],
  async run(t, model, { slot: at, stream, system }) {
    const chat = model[at];
    if (!chat || chat.madeUpModel) return;
    const operation = 'createChatCompletionForChat';
    const messages = [
      ...(system ? [{ role: 'system', content: system }] : []),
      { role: 'user', content: 'Say hello.' },
    ];
    await onChat(t, chat, [operation, { body: { messages, stream } }], async (call) => {
      await complete(t, operation, call);
      await t.probe('chat', () => readChat(t, chat, state.nothingElse, operation));
    });
  },
});

const actor = command({
  args: args({ slot, name: line() }, 'slot', 'name'),
  // Actors cannot be deleted, so random sequences make none.
  weight: 0,
  rules: [actors.created, state.deletedIsGone],
  async run(t, model, { slot: at, name }) {
    const chat = model[at];
    if (!chat) return;
    const given = { name: `${t.mark()} ${name}`, type: 'Customer', external_id: t.mark(), tags: { camelCase: 'x' } };
    await onChat(t, chat, ['createChatActor', { body: given }], async (call) => {
      const { body } = await t.ok('createChatActor', call);
      const id = t.present(body.id, 'id');
      t.same(
        actors.created,
        like({ name: asWritten('actor name', given.name) }),
        body,
        'The new actor has another name.',
      );
      const conversation = await newConversation(t, chat.at.tenant);
      const message = { message: 'Hello', role: 'user', actor_id: id };
      await t.ok('addConversationMessage', { ...conversation.at, body: message }, actors.created);
      const row = (await t.ok('listConversationActors', conversation.at)).body.find((listed) => listed.id === id);
      const { type, external_id } = given;
      const expected = like({
        name: asWritten('actor name', body.name),
        type,
        external_id,
        project_id: optional(chat.record.project_id),
      });
      // An author who is not listed at all breaks the rule about authors.
      if (row) t.same(actors.created, expected, row, 'The actor is not listed as it was given.');
      // Whether an external_id may be used twice is open, but it is no reason to fail.
      await t.probe('again', () =>
        t.call('createChatActor', { ...call, about: 'repeated-external-id', anyRefusal: true }),
      );
    });
  },
});

const commands = { create, get, remove, list, completion, actor };
const it = { slot: 0 };

export const chatScenarios = machine<Soat, Model, typeof commands>({
  id: 'chats',
  initial: () => [],
  commands,
  dealt: { create: { name: dealLines(), system: dealTexts() } },
  walks: {
    live: [
      ['create', { ...it, system: denseText }],
      ['completion', it],
      ['completion', { ...it, stream: true }],
      ['completion', { ...it, stream: false, system: denseText }],
      ['get', it],
    ],
    actor: [
      ['create', it],
      ['actor', { ...it, name: dealLines()() }],
    ],
    deleted: [
      ['create', it],
      ['remove', it],
      ['get', it],
      ['completion', it],
      ['completion', { ...it, stream: true }],
      ['actor', { ...it, name: 'Hello' }],
      ['remove', it],
      ['list', {}],
    ],
    neighbours: [
      ['create', { ...it, system: denseText, model: 'Turnwise/Model-1.5:latest' }],
      ['create', { slot: 1, system: undefined }],
      ['create', { slot: 2 }],
      ['list', {}],
      ['list', { second: true }],
      ['remove', { slot: 1 }],
      ['get', it],
    ],
  },
  random: {
    opening: create.args.map((given): Walk<typeof commands> => [['create', { ...given, slot: 0 }]]),
    length: 4,
  },
});
