import { getOwned, ofTenant } from '../../directory/owned.ts';
import type { ConversationRecord } from '../../generated/soat/types.gen.ts';
import { invalid } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf, type Reader, type Store, type Writer } from '../../ports/store.ts';
import { listRecords, showList } from '../../store/long-list.ts';
import { type Caller, type Handler, listedProjects, notFound, requireProject } from './caller.ts';
import { pageOf } from './page.ts';
import { actors, type Conversation, conversations, messages, newId, withActor } from './records.ts';

/** A conversation of the caller's. An unknown one is 404, and another project's is 403. */
export async function loadConversation(db: Reader, caller: Caller, id: string): Promise<Conversation> {
  const conversation = await db.get(conversations, id);
  if (!conversation) throw notFound('Conversation');
  requireProject(caller, conversation.tenantId);
  return conversation;
}

/** Runs `change` in a transaction, under the conversation's lock. */
export function changeConversation<R>(
  { store, caller }: { store: Store; caller: Caller },
  id: string,
  change: (db: Writer, conversation: Conversation) => Promise<R>,
): Promise<R> {
  return store.write(lockOf(conversations, id), async (db) => change(db, await loadConversation(db, caller, id)));
}

const show = (conversation: Conversation): ConversationRecord => ({
  id: conversation.id,
  project_id: conversation.tenantId,
  name: conversation.name,
  status: conversation.status,
  actor_id: conversation.actorId,
  created_at: isoTime(conversation.createdAt),
  updated_at: isoTime(conversation.updatedAt),
});

export const listConversations: Handler<'listConversations'> = ({ query }, { store, caller }) => {
  const page = pageOf(query);
  const keys = listedProjects(caller, query.project_id).map((projectId) =>
    query.actor_id === undefined ? ofTenant(projectId) : withActor(projectId, query.actor_id),
  );
  return store.read(async (db) => {
    const list = await listRecords(db, conversations, { keys, ...page });
    const { items: data, rest } = showList(store, list, ['data'], (found) => found.map(show));
    // A conversation is in one project, so the projects' totals add up.
    let total = 0;
    for (const key of new Set(keys)) total += await db.count(conversations, { keys: [key] });
    return { status: 200, body: { data, total, ...page }, rest };
  });
};

export const createConversation: Handler<'createConversation'> = ({ body }, { store, caller, ids, clock }) => {
  const projectId = body.project_id ?? (caller.kind === 'key' ? caller.projectIds[0] : undefined);
  if (projectId === undefined) throw invalid({ in: 'body', field: ['project_id'], problem: 'is required with a JWT' });
  const now = clock.now();
  const conversation: Conversation = {
    id: newId(ids, 'conv'),
    tenantId: requireProject(caller, projectId),
    name: body.name ?? null,
    status: body.status ?? 'open',
    actorId: body.actor_id ?? null,
    tags: {},
    authors: [],
    createdAt: now,
    updatedAt: now,
  };
  return store.write(lockOf(conversations, conversation.id), async (db) => {
    if (conversation.actorId !== null && !(await getOwned(db, actors, conversation.actorId, [projectId]))) {
      throw invalid({ in: 'body', field: ['actor_id'], problem: 'must name an actor of the project' });
    }
    await db.put(conversations, conversation);
    return { status: 201, body: show(conversation) };
  });
};

export const getConversation: Handler<'getConversation'> = async ({ path }, { store, caller }) => ({
  status: 200,
  body: show(await store.read((db) => loadConversation(db, caller, path.conversation_id))),
});

export const updateConversation: Handler<'updateConversation'> = ({ path, body }, context) =>
  changeConversation(context, path.conversation_id, async (db, conversation) => {
    const updated = { ...conversation, status: body.status, updatedAt: context.clock.now() };
    await db.put(conversations, updated);
    return { status: 200, body: show(updated) };
  });

export const deleteConversation: Handler<'deleteConversation'> = ({ path }, context) =>
  changeConversation(context, path.conversation_id, async (db, { id }) => {
    await db.deleteMessages(messages, id);
    await db.delete(conversations, id);
    return { status: 204 };
  });
