import type { OperationOf } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { asWritten } from '../../engine/expectation.ts';
import { requests, written } from '../../engine/shared-rules.ts';
import { extremeKeys, extremeTexts } from '../../engine/values.ts';
import { state } from './rules.ts';
import { newConversation } from './things.ts';
import type { Soat, SoatScenario, SoatTrial } from './types.ts';

/** A place where a caller's value is stored: how to write one, and how to read it back. */
interface Store<Value> {
  subject: string;
  facet: string;
  write(t: SoatTrial, value: Value): Promise<[OperationOf<Soat>, Call]>;
  read(t: SoatTrial, call: Call, id: unknown): Promise<unknown>;
}

const firstMessage = async (t: SoatTrial, { path }: Call) =>
  (await t.ok('listConversationMessages', { path })).body.data?.[0];

const tagsStore: Store<Record<string, string>> = {
  subject: 'tags',
  facet: 'tags',
  write: async (t, body) => ['mergeConversationTags', { ...(await newConversation(t)).at, body }],
  read: async (t, { path }) => (await t.ok('getConversationTags', { path })).body,
};

const metadataStore: Store<object> = {
  subject: 'message metadata',
  facet: 'messages',
  write: async (t, metadata) => [
    'addConversationMessage',
    { ...(await newConversation(t)).at, body: { message: 'Hello', role: 'user', metadata } },
  ],
  read: async (t, call) => (await firstMessage(t, call))?.metadata,
};

const textStores: Store<string>[] = [
  {
    subject: 'message text',
    facet: 'messages',
    write: async (t, message) => [
      'addConversationMessage',
      { ...(await newConversation(t)).at, body: { message, role: 'user' } },
    ],
    read: async (t, call) => (await firstMessage(t, call))?.content,
  },
  {
    subject: 'conversation name',
    facet: 'conversation',
    write: async (_, name) => ['createConversation', { body: { name } }],
    read: async (t, _, id) => (await t.ok('getConversation', { path: { conversation_id: id } })).body.name,
  },
  {
    subject: 'system message',
    facet: 'chat',
    write: async (t, text) => [
      'createChat',
      { body: { ai_provider_id: t.fixture('aiProviderId'), name: t.mark(), system_message: text } },
    ],
    read: async (t, _, id) => (await t.ok('getChat', { path: { chat_id: id } })).body.system_message,
  },
];

/** A server may refuse an extreme value. If it acknowledges one, it has to keep it. */
function roundTrip<Value>(t: SoatTrial, store: Store<Value>, label: string, value: Value): Promise<void> {
  return t.probe(`${store.subject} ${label}`, async () => {
    const [operation, call] = await store.write(t, value);
    const { ok, status, made } = await t.call(operation, { ...call, about: label, anyRefusal: true });
    const message = `${operation} answered ${status} to valid ${store.subject} (${label}).`;
    if (!t.check(requests.extremeAccepted, ok, { message, cause: label })) return;
    const received = await store.read(t, call, made[0]?.id);
    t.same(state.readBack, asWritten(store.subject, value), received, {
      message: `The ${store.subject} (${label}) read back differently.`,
      operation,
      cause: store.facet,
    });
    if (label === 'padded') t.pass(written.whitespace);
  });
}

export const extremeScenario: SoatScenario = {
  id: 'values/extremes',
  rules: [state.readBack, requests.extremeAccepted, ...Object.values(written)],
  async run(t) {
    const { empty, ...others } = extremeTexts;
    for (const [label, text] of Object.entries({ ...others, padded: '  padded \n' })) {
      for (const store of textStores) await roundTrip(t, store, label, text);
      await roundTrip(t, tagsStore, label, { a: text });
      await roundTrip(t, metadataStore, label, { a: text });
    }
    await roundTrip(t, tagsStore, 'empty', { a: empty, b: 'x' });
    const odd = Object.fromEntries([['a', 'x'], ...extremeKeys.map((key) => [key, 'x'])]);
    await roundTrip(t, tagsStore, 'odd-keys', odd);
    await roundTrip(t, metadataStore, 'odd-keys', { ...odd, empty, none: {}, list: [] });
  },
};
