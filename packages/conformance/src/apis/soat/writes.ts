import { defineRule, type JsonObject, type RuleResponse, timeOf, valueAt, values } from '../../packs/authoring.ts';
import { roundTrip, type Store, valueRules } from '../extreme-values.ts';
import { checkUpdateTime, clockSlackMs } from '../update-time.ts';
import { everywhere, hello, newConversation, thingOf } from './things.ts';

/** The sequences read ordinary writes back. This check is for extreme values. */
export const readBack = defineRule({
  id: 'soat/writes/read-back',
  harm: 'data',
  promise: 'An acknowledged write shows in the next read, just as its answer said.',
  pointer: '#/paths',
  also: valueRules,
  async check(t) {
    const at = async () => (await newConversation(t)).at;
    const inMessage = (subject: string, field: string, shown: string): Store<unknown> => ({
      subject,
      cause: 'messages',
      write: async (value) => ['addConversationMessage', { ...(await at()), body: { ...hello, [field]: value } }],
      read: async ({ request: { path } }) =>
        valueAt(await t.send('listConversationMessages', { path }), ['data', 0, shown]),
    });
    const text = inMessage('message text', 'message', 'content');
    const metadata = inMessage('message metadata', 'metadata', 'metadata');
    const tags: Store<JsonObject> = {
      subject: 'tags',
      cause: 'tags',
      write: async (body) => ['mergeConversationTags', { ...(await at()), body }],
      read: ({ request: { path } }) => t.send('getConversationTags', { path }),
    };
    const name: Store<string> = {
      subject: 'conversation name',
      cause: 'conversation',
      write: (name) => ['createConversation', { body: { name } }],
      read: async ({ body }) =>
        (await t.api.getConversation({ path: { conversation_id: t.present(body.id, 'id') } })).name,
    };
    const system: Store<string> = {
      subject: 'system message',
      cause: 'chat',
      write: (text) => [
        'createChat',
        { body: { ai_provider_id: t.fixture('aiProviderId'), name: t.unique(), system_message: text } },
      ],
      read: async ({ body }) => (await t.api.getChat({ path: { chat_id: t.present(body.id, 'id') } })).system_message,
    };
    const { empty, ...others } = values.extremeTexts;
    for (const [label, value] of Object.entries({ ...others, padded: '  padded \n' })) {
      for (const store of [text, name, system]) await roundTrip(t, store, label, value);
      for (const store of [tags, metadata]) await roundTrip(t, store, label, { a: value });
    }
    await roundTrip(t, tags, 'empty', { a: empty, b: 'x' });
    const odd = Object.fromEntries(['a', ...values.extremeKeys].map((key) => [key, 'x']));
    await roundTrip(t, tags, 'odd-keys', odd);
    await roundTrip(t, metadata, 'odd-keys', { ...odd, empty, none: {}, list: [] });
  },
});

const isSound = ({ ok, request }: RuleResponse) => ok && !request.invalid;

/** Where each operation answers with a new id. An actor's is not here, since its external_id may find an older one. */
const newIds: Record<string, string[][]> = {
  createConversation: [['id']],
  createChat: [['id']],
  addConversationMessage: [['document_id']],
  generateConversationMessage: [['generation_id'], ['message', 'document_id']],
};

const freshIds = defineRule({
  ...everywhere,
  id: 'soat/ids/given-once',
  harm: 'data',
  promise: 'The id of a conversation, chat, message or generation is never given twice, even after a delete.',
  onAnswer({ verify }, response, earlier) {
    const { operation, body } = response;
    // Each tenant, and each kind of thing, may count for itself.
    const counter = (one: RuleResponse) =>
      JSON.stringify([one.operation, one.request.tenant ?? 0, valueAt(one.body, ['project_id'])]);
    for (const path of (isSound(response) && newIds[operation]) || []) {
      const id = valueAt(body, path);
      const isRepeat = (one: RuleResponse) =>
        isSound(one) && valueAt(one.body, path) === id && counter(one) === counter(response);
      if (typeof id === 'string')
        verify(!earlier.some(isRepeat), `${operation} gave the same ${path.at(-1)} twice.`, {
          received: id,
          operation,
        });
    }
  },
});

/** The conversation or chat whose time of update an answer shows. */
function timed(one: RuleResponse): string | undefined {
  const [, kind] = one.operation.match(/^(?:create|get|update)(Conversation|Chat)$/) ?? [];
  const hasTime = kind && isSound(one) && typeof one.body?.updated_at === 'string' && typeof one.body.id === 'string';
  return hasTime ? `${kind} ${one.body.id}` : undefined;
}

const updatedAt = defineRule({
  id: 'soat/writes/updated-at',
  promise: 'updated_at moves on with a change of status, never goes back, and is not before created_at.',
  pointer: '#/components/schemas/ConversationRecord',
  mustRepeat: true,
  onAnswer({ verify }, response, earlier) {
    const thing = timed(response);
    if (!thing) return;
    const { created_at: created, updated_at: received } = response.body;
    const last = earlier.findLast((one) => timed(one) === thing);
    // Answers to requests that overlap may come in either order.
    const bounds = [created, last && last.endedAt <= response.startedAt ? last.body.updated_at : undefined];
    const later = bounds.find((time) => timeOf(time) - timeOf(received) > clockSlackMs);
    const message = later === created ? 'updated_at is before created_at.' : 'updated_at has gone back.';
    verify(later === undefined, message, { expected: `${later} or later`, received, operation: response.operation });
  },
  async check(t) {
    const create = () => t.api.createConversation({ body: { name: t.unique() } });
    const unused = [await create()];
    let { id, status } = unused[0] ?? {};
    const { at } = thingOf('conversation', t.present(id, 'id'), 0);
    const { agentId } = t.tenant();
    if (agentId) {
      // With no message yet, a generation may be refused or answered, but it is no reason to fail.
      const request = { ...at, body: { agent_id: agentId }, about: 'no-messages', anyRefusal: true };
      await t.part('generate', () => t.api.generateConversationMessage(request).response(), [
        'contract/no-server-error',
      ]);
    }
    async function update() {
      status = status === 'closed' ? 'open' : 'closed';
      return t.present((await t.api.updateConversation({ ...at, body: { status } })).updated_at, 'updated_at');
    }
    const made = async () => ({
      createdAt: t.present((unused.pop() ?? (await create())).created_at, 'created_at'),
      update,
    });
    await t.part('updated_at', () => checkUpdateTime(t, made));
  },
});

export const writeRules = [readBack, freshIds, updatedAt];
