import { asWritten, defineRule, fc, like, maybe, optional, values } from '../../../packs/authoring.ts';
import { listCommand } from '../lists.ts';
import { deleteFrom, gone } from '../states.ts';
import { anyActor, projectOf, thingOf } from '../things.ts';
import { readBack } from '../writes.ts';
import { type Conversation, expectedRecord, isStatus, type Model, readRecord, readTags, slot, write } from './model.ts';

const status = fc.constantFrom<'open' | 'closed'>('open', 'closed');

const defaultsToOpen = defineRule({
  id: 'soat/conversations/defaults-to-open',
  promise: 'A conversation that is created without a status is open.',
  operation: 'createConversation',
});

const keyImplies = defineRule({
  id: 'soat/projects/key-implies-project',
  promise: "What a project key creates belongs to the key's project.",
  operation: 'createConversation',
});

export const create = defineRule({
  id: 'soat/conversations/create-as-given',
  harm: 'data',
  promise: 'A new conversation has the given status, name and actor.',
  operation: 'createConversation',
  given: { slot, status: maybe(status), name: maybe(values.line()), actor: maybe(fc.constant(true)) },
  also: [defaultsToOpen, keyImplies, readBack, 'values/text-kept'],
  async check(t, { slot, status, name, actor }, model: Model) {
    const tenant = slot === 2 && t.config.tenants.length > 1 ? 1 : 0;
    const body = { name: values.withMark(t.unique(), name), status, actor_id: actor && (await anyActor(t, tenant)) };
    await t.through(['conversation', 'none', 'createConversation', status ?? 'open'], async () => {
      const record = await t.api.createConversation({ tenant, body });
      const expected = { ...body, name: asWritten('conversation name', body.name) };
      t.expect.soft(record, 'The new conversation is not as it was given.').toMatchObject(expected);
      if (!status)
        t.expect.soft(record, defaultsToOpen, 'The new conversation is not open.').toMatchObject({ status: 'open' });
      await t.attempt(async () => {
        const { value: project } = await t.aside(() => projectOf(t, tenant));
        t.expect
          .soft(record, keyImplies, "It is not in the key's project.")
          .toMatchObject({ project_id: optional(project) });
      }, [keyImplies]);

      const thing = thingOf('conversation', t.present(record.id, 'id'), tenant);
      const state = isStatus(record.status) ? record.status : (status ?? 'open');
      const empty = { messages: [], removed: [], tags: {}, doubted: new Set<never>() };
      const conversation: Conversation = { ...thing, ...empty, kind: 'conversation', state, record };
      model.slots[slot] = conversation;
      model.lastWrite = 'createConversation';
      await t.part('conversation', () => readRecord(t, conversation, ['createConversation']));
    });
  },
});

export const update = defineRule({
  id: 'soat/conversations/patch-sets-status',
  harm: 'data',
  promise: 'PATCH moves a conversation to the given status, from either one, and keeps the rest.',
  operation: 'updateConversation',
  given: { slot, status },
  also: [readBack, gone],
  check: (t, { slot, status }, model: Model) =>
    write(t, model, slot, ['updateConversation', { body: { status } }, status], async (conversation, request) => {
      const { body } = await t.expect(t.send('updateConversation', request)).toBeAccepted();
      conversation.state = status;
      const expected = conversation.doubted.has('conversation') ? like({ status }) : expectedRecord(conversation);
      if (t.expect.soft(body, `The answer is not the conversation with the status ${status}.`).toEqual(expected))
        return t.part('conversation', () => readRecord(t, conversation, ['updateConversation']));
      // After a wrong answer, the model takes on whatever the conversation now is.
      const { value: read } = await t.aside(() => t.api.getConversation(conversation.at).response());
      const { status: state, ...now } = read.ok ? read.body : {};
      const record = { ...now, project_id: conversation.record.project_id };
      model.slots[slot] = isStatus(state) ? { ...conversation, state, record } : undefined;
    }),
});

export const remove = defineRule({
  id: 'soat/conversations/delete-removes',
  harm: 'data',
  promise: 'A conversation can be deleted, open or closed, and is then gone.',
  operation: 'deleteConversation',
  given: { slot },
  also: [gone],
  check(t, { slot }, model: Model) {
    if (isStatus(model.slots[slot]?.state)) model.lastWrite = 'deleteConversation';
    return deleteFrom(t, model.slots, slot, 'deleteConversation', 'getConversation');
  },
});

export const list = listCommand('listConversations', (conversation: Conversation) =>
  conversation.doubted.has('conversation') ? like({}) : expectedRecord(conversation),
);

const tagWrite = (id: string, operation: 'replaceConversationTags' | 'mergeConversationTags', promise: string) =>
  defineRule({
    id: `soat/tags/${id}`,
    harm: 'data',
    promise,
    operation,
    given: { slot, tags: values.stringMap },
    also: [readBack, gone, 'values/keys-kept', 'values/text-kept'],
    check: (t, { slot, tags }, model: Model) =>
      write(t, model, slot, [operation, { body: tags }], async (conversation, request) => {
        const expected = asWritten('tags', {
          ...(operation === 'mergeConversationTags' && conversation.tags),
          ...tags,
        });
        const answer = await t.send(operation, request);
        const isRight =
          conversation.doubted.has('tags') || t.expect.soft(answer, 'The answer has other tags.').toEqual(expected);
        conversation.tags = isRight ? answer : (await t.aside(() => t.api.getConversationTags(conversation.at))).value;
        if (isRight) await t.part('tags', () => readTags(t, conversation, [operation]));
      }),
  });

export const putTags = tagWrite(
  'put-replaces',
  'replaceConversationTags',
  'PUT replaces all the tags, and answers with them.',
);
export const patchTags = tagWrite(
  'patch-merges',
  'mergeConversationTags',
  'PATCH sets the tags that it names and keeps those that it does not.',
);
