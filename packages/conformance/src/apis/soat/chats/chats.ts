import type { Chat as ChatRecord } from '../../../generated/soat/types.gen.ts';
import {
  asWritten,
  defineRule,
  defineSequence,
  fc,
  instant,
  like,
  maybe,
  optional,
  type Pack,
  values,
  type Walk,
} from '../../../packs/authoring.ts';
import { listCommand } from '../lists.ts';
import { deleteFrom, gone, type Known, nothingElse, take } from '../states.ts';
import { type Context, hello, newConversation, sayHello, thingOf } from '../things.ts';
import { readBack } from '../writes.ts';
import { answers, complete, forChat, streams } from './completions.ts';

interface Chat extends Known<'chat'> {
  record: ChatRecord;
  /** Its model is made up, so no real provider would answer. */
  madeUpModel: boolean;
}

type Model = { slots: (Chat | undefined)[] };

const slot = fc.constantFrom<number>(0, 0, 1, 2);
const madeUp = 'Turnwise/Model-1.5:latest';

const expectedChat = ({ record }: Pick<Chat, 'record'>) =>
  like({
    id: optional(record.id),
    project_id: optional(record.project_id),
    ai_provider_id: record.ai_provider_id,
    name: asWritten('chat name', record.name),
    system_message: asWritten('system message', record.system_message),
    model: asWritten('model name', record.model),
    created_at: optional(instant(record.created_at)),
  });

async function readChat(t: Context, chat: Chat, rule: { id: string }, operation?: string) {
  const record = await t.api.getChat(chat.at);
  t.expect.soft(record, rule, 'The chat reads differently.', { operation, cause: 'chat' }).toEqual(expectedChat(chat));
  chat.record = record;
}

const create = defineRule({
  id: 'soat/chats/create-as-given',
  harm: 'data',
  promise: 'A new chat is bound to the given provider, with the given name, system message and model.',
  operation: 'createChat',
  given: { slot, name: maybe(values.line()), system: maybe(values.message), model: maybe(fc.constant(madeUp)) },
  also: [readBack, 'values/text-kept'],
  async check(t, { slot, name, system, model }, { slots }: Model) {
    const tenant = slot === 2 && t.config.tenants[1]?.aiProviderId ? 1 : 0;
    const provider = t.fixture('aiProviderId', tenant);
    const body = { ai_provider_id: provider, name: values.withMark(t.unique(), name), system_message: system, model };
    await t.through(['chat', 'none', 'createChat', 'live'], async () => {
      const record = await t.api.createChat({ tenant, body });
      const expected = expectedChat({ record: { ...body, project_id: t.tenant(tenant).projectId } });
      const isRight = t.expect.soft(record, 'The new chat is not as it was given.').toEqual(expected);
      const thing = thingOf('chat', t.present(record.id, 'id'), tenant);
      const chat: Chat = { ...thing, kind: 'chat', state: 'live', record: isRight ? record : {}, madeUpModel: !!model };
      slots[slot] = chat;
      await t.part('chat', () => readChat(t, chat, readBack, 'createChat'));
    });
  },
});

const get = defineRule({
  id: 'soat/chats/get',
  of: nothingElse,
  given: { slot },
  also: [gone],
  async check(t, { slot }, { slots: { [slot]: chat } }: Model) {
    if (chat) await take(t, chat, ['getChat'], () => readChat(t, chat, nothingElse));
  },
});

const remove = defineRule({
  id: 'soat/chats/delete-removes',
  harm: 'data',
  promise: 'A chat can be deleted, and is then gone.',
  operation: 'deleteChat',
  given: { slot },
  also: [gone],
  check: (t, { slot }, { slots }: Model) => deleteFrom(t, slots, slot, 'deleteChat', 'getChat'),
});

const completion = defineRule({
  id: 'soat/chats/completion',
  of: answers,
  given: { slot, stream: maybe(fc.boolean()), system: maybe(values.message) },
  also: [streams, nothingElse, gone],
  async check(t, { slot, stream, system }, { slots: { [slot]: chat } }: Model) {
    if (!chat || chat.madeUpModel) return;
    const messages = [...(system ? [{ role: 'system', content: system }] : []), ...sayHello];
    await take(t, chat, [forChat, { body: { messages, stream } }], async (request) => {
      await complete(t, forChat, request);
      await t.part('chat', () => readChat(t, chat, nothingElse, forChat));
    });
  },
});

const actor = defineRule({
  id: 'soat/actors/create-for-chat',
  harm: 'data',
  promise: "A chat's actor has the given name, type and external id, and can then write messages.",
  operation: 'createChatActor',
  given: { slot, name: values.line() },
  also: [gone],
  async check(t, { slot, name }, { slots: { [slot]: chat } }: Model) {
    if (!chat) return;
    const traits = { type: 'Customer', external_id: t.unique() };
    const body = { name: `${t.unique()} ${name}`, ...traits, tags: { camelCase: 'x' } };
    await take(t, chat, ['createChatActor', { body }], async (request) => {
      const made = await t.send('createChatActor', request);
      const id = t.present(made.id, 'id');
      t.expect
        .soft(made, 'The new actor has another name.')
        .toMatchObject({ name: asWritten('actor name', body.name) });
      const { at } = await newConversation(t, chat.at.tenant);
      await t.expect(t.api.addConversationMessage({ ...at, body: { ...hello, actor_id: id } })).toBeAccepted();
      const row = (await t.api.listConversationActors(at)).find((listed) => listed.id === id);
      const expected = {
        name: asWritten('actor name', made.name),
        ...traits,
        project_id: optional(chat.record.project_id),
      };
      // An author who is not listed at all breaks the rule about authors.
      if (row) t.expect.soft(row, 'The actor is not listed as it was given.').toMatchObject(expected);
      // Whether an external_id may be used twice is open, but it is no reason to fail.
      const again = { ...request, about: 'repeated-external-id', anyRefusal: true };
      await t.part('again', () => t.send('createChatActor', again).response());
    });
  },
});

const commands = { create, get, remove, list: listCommand<Chat>('listChats', expectedChat), completion, actor };
type Moves = Walk<typeof commands>;

const it = { slot: 0 };
const bothCompletions: Moves = [
  ['completion', it],
  ['completion', { ...it, stream: true }],
];

export const chats = defineSequence({
  id: 'chats',
  model: (): Model => ({ slots: [] }),
  commands,
  dealt: { create: { name: values.dealLines(), system: values.dealTexts() } },
  walks: {
    live: [
      ['create', { ...it, system: values.denseText }],
      ...bothCompletions,
      ['completion', { ...it, stream: false, system: values.denseText }],
      ['get', it],
    ],
    actor: [
      ['create', it],
      ['actor', { ...it, name: values.dealLines()() }],
    ],
    deleted: [
      ['create', it],
      ['remove', it],
      ['get', it],
      ...bothCompletions,
      ['actor', { ...it, name: 'Hello' }],
      ['remove', it],
      ['list', {}],
    ],
    neighbours: [
      ['create', { ...it, system: values.denseText, model: madeUp }],
      ['create', { slot: 1, system: undefined }],
      ['create', { slot: 2 }],
      ['list', {}],
      ['list', { second: true }],
      ['remove', { slot: 1 }],
      ['get', it],
    ],
  },
  random: {
    opening: fc
      .record({ name: values.line(), system: values.message, model: fc.constant(madeUp) }, { requiredKeys: [] })
      .map((given): Moves => [['create', { ...given, ...it }]]),
    length: 4,
    // Actors cannot be deleted, so random sequences make none.
    weights: { actor: 0 },
  },
});

const onChat = Object.entries({ getChat: nothingElse, [forChat]: answers, createChatActor: actor });

export const chatTransitions: NonNullable<Pack['transitions']> = [
  { subject: 'chat', from: 'none', by: 'createChat', to: 'live', rule: create },
  ...onChat.map(([by, rule]) => ({ subject: 'chat', from: 'live', by, rule })),
  { subject: 'chat', from: 'live', by: 'deleteChat', to: 'deleted', rule: remove },
  { subject: 'chat', from: 'deleted', by: [...onChat.map(([by]) => by), 'deleteChat'], refused: true, rule: gone },
];
