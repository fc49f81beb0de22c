import fc from 'fast-check';
import { asWritten, like, optional } from '../../../engine/expectation.ts';
import { commandsFor } from '../../../engine/machine.ts';
import { written } from '../../../engine/shared-rules.ts';
import { args, line, withMark } from '../../../engine/values.ts';
import { checkListed, readConversations } from '../listing.ts';
import { actors, conversations, lists, messages, paging, projects, state } from '../rules.ts';
import { anyActor, projectOf } from '../things.ts';
import type { Soat, SoatTrial } from '../types.ts';
import { type Conversation, expectedRecord, type Model, onConversation, type Status } from './model.ts';
import { readActors, readBack, readMessages, readRecord, readTags } from './reads.ts';

export const command = commandsFor<Soat, Model>();
export const slot = fc.constantFrom<number>(0, 1);
const status = fc.constantFrom<Status>('open', 'closed');

export const create = command({
  args: args({ slot, status, name: line(), actor: fc.constant(true) }, 'slot'),
  final: true,
  rules: [conversations.created, conversations.defaultsToOpen, projects.keyImplies, state.readBack, written.text],
  async run(t, model, given) {
    const tenant = given.slot === 2 && t.target.tenants.length > 1 ? 1 : 0;
    const name = withMark(t.mark(), given.name);
    const actorId = given.actor && (await anyActor(t, tenant));
    const wanted = given.status ?? 'open';
    await t.through(['conversation', 'none', 'createConversation', wanted], async () => {
      const { body } = await t.ok('createConversation', {
        tenant,
        body: { name, status: given.status, actor_id: actorId },
      });
      const expected = like({ name: asWritten('conversation name', name), status: given.status, actor_id: actorId });
      t.same(conversations.created, expected, body, 'The new conversation is not as it was given.');
      if (!given.status)
        t.same(conversations.defaultsToOpen, like({ status: 'open' }), body, 'The new conversation is not open.');
      // Without the fixture, the key's project is where the run's first conversation went.
      await t.attempt(async () => {
        const { value: project } = await t.trail.aside(() => projectOf(t, tenant));
        t.same(projects.keyImplies, like({ project_id: optional(project) }), body, "It is not in the key's project.");
      }, [projects.keyImplies]);

      const id = t.present(body.id, 'id');
      const conversation: Conversation = {
        id,
        at: { tenant, path: { conversation_id: id } },
        status: body.status === 'open' || body.status === 'closed' ? body.status : wanted,
        deleted: false,
        name: body.name,
        actorId: body.actor_id,
        projectId: body.project_id,
        createdAt: body.created_at,
        messages: [],
        removed: [],
        tags: {},
        doubted: new Set(),
      };
      model.slots[given.slot] = conversation;
      model.lastWrite = 'createConversation';
      await t.probe('conversation', () => readRecord(t, conversation, readBack('createConversation')));
    });
  },
});

export const update = command({
  args: args({ slot, status }, 'slot', 'status'),
  weight: 4,
  rules: [conversations.statusSet, state.readBack, state.deletedIsGone],
  async run(t, model, { slot: at, status: to }) {
    const conversation = model.slots[at];
    if (!conversation) return;
    await onConversation(t, conversation, ['updateConversation', { body: { status: to } }, to], async (call) => {
      const { body } = await t.ok('updateConversation', call, conversations.statusSet);
      model.lastWrite = 'updateConversation';
      conversation.status = to;
      const expected = conversation.doubted.has('conversation') ? like({ status: to }) : expectedRecord(conversation);
      const right = t.same(
        conversations.statusSet,
        expected,
        body,
        `The answer is not the conversation with the status ${to}.`,
      );
      if (right) await t.probe('conversation', () => readRecord(t, conversation, readBack('updateConversation')));
      else model.slots[at] = await reread(t, conversation);
    });
  },
});

export const remove = command({
  args: args({ slot }, 'slot'),
  final: true,
  rules: [conversations.deleted, state.deletedIsGone],
  async run(t, model, { slot: at }) {
    const conversation = model.slots[at];
    if (!conversation) return;
    await onConversation(t, conversation, ['deleteConversation', {}, 'deleted'], async (call) => {
      await t.ok('deleteConversation', call, conversations.deleted);
      model.lastWrite = 'deleteConversation';
      conversation.deleted = true;
      await t.probe('conversation', async () => {
        const { ok } = await t.call('getConversation', call);
        // If it is still there, every other operation would find it too.
        if (!t.check(conversations.deleted, !ok, { message: 'The deleted conversation can still be read.' }))
          model.slots[at] = undefined;
      });
    });
  },
});

/** Reads all of a conversation. Whatever differs now was changed by a write that did not name it. */
export const inspect = command({
  args: args({ slot, only: fc.constant('actors') }, 'slot'),
  weight: 2,
  rules: [state.nothingElse, state.deletedIsGone, messages.ordered, actors.areAuthors, paging.total],
  async run(t, model, { slot: at, only }) {
    const conversation = model.slots[at];
    if (!conversation) return;
    const blame = { rule: state.nothingElse, operation: model.lastWrite };
    const reads = [
      ['conversation', 'getConversation', readRecord],
      ['messages', 'listConversationMessages', readMessages],
      ['tags', 'getConversationTags', readTags],
      ['actors', 'listConversationActors', readActors],
    ] as const;
    for (const [facet, operation, read] of reads.filter(([facet]) => facet === (only ?? facet))) {
      await t.probe(facet, () => onConversation(t, conversation, [operation, {}], () => read(t, conversation, blame)));
    }
  },
});

export const list = command({
  args: args({ second: fc.constant(true) }),
  rules: [lists.complete, lists.scoped],
  async run(t, model, { second }) {
    const tenant = second && t.target.tenants.length > 1 ? 1 : 0;
    const { rows, whole } = await readConversations(t, { tenant });
    const known = model.slots.flatMap((conversation) => conversation ?? []);
    checkListed(t, { operation: 'listConversations', tenant, rows, whole }, known, (conversation) =>
      conversation.doubted.has('conversation') ? like({}) : expectedRecord(conversation),
    );
  },
});

/** After a wrong answer, takes on whatever the conversation now is. */
async function reread(t: SoatTrial, conversation: Conversation): Promise<Conversation | undefined> {
  const { value: read } = await t.trail.aside(() => t.call('getConversation', conversation.at));
  const { status: now, name, actor_id: actorId, created_at: createdAt } = read.ok ? read.body : {};
  return now === 'open' || now === 'closed' ? { ...conversation, status: now, name, actorId, createdAt } : undefined;
}
