import type { ConversationActorRecord } from '../../generated/soat/types.gen.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf } from '../../ports/store.ts';
import { listByIds, showList } from '../../store/long-list.ts';
import { type Handler, notFound, requireProject } from './caller.ts';
import { loadConversation } from './conversations.ts';
import { type Actor, actors, chats, newId } from './records.ts';

const show = (actor: Actor): ConversationActorRecord => ({
  id: actor.id,
  project_id: actor.tenantId,
  name: actor.name,
  type: actor.type,
  external_id: actor.externalId,
  created_at: isoTime(actor.createdAt),
  updated_at: isoTime(actor.createdAt),
});

export const listConversationActors: Handler<'listConversationActors'> = ({ path }, { store, caller }) =>
  store.read(async (db) => {
    const { authors } = await loadConversation(db, caller, path.conversation_id);
    const ids = authors.map(({ actorId }) => actorId);
    const { items: body, rest } = showList(store, await listByIds(db, actors, ids), [], (found) => found.map(show));
    return { status: 200, body, rest };
  });

export const createChatActor: Handler<'createChatActor'> = ({ path, body }, { store, caller, ids, clock }) =>
  store.write(lockOf(chats, path.chat_id), async (db) => {
    const chat = await db.get(chats, path.chat_id);
    if (!chat) throw notFound('Chat');
    const actor: Actor = {
      id: newId(ids, 'act'),
      tenantId: requireProject(caller, chat.tenantId),
      chatId: chat.id,
      name: body.name,
      type: body.type,
      externalId: body.external_id,
      tags: body.tags ?? {},
      createdAt: clock.now(),
    };
    await db.put(actors, actor);
    return { status: 201, body: { ...show(actor), chat_id: chat.id, tags: actor.tags } };
  });
