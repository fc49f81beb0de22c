import { getOwned, ofTenant } from '../../directory/owned.ts';
import type { Chat as ChatRecord } from '../../generated/soat/types.gen.ts';
import { invalid } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf, type Reader } from '../../ports/store.ts';
import { listRecords, showList } from '../../store/long-list.ts';
import { type Caller, type Handler, listedProjects, notFound, requireProject } from './caller.ts';
import { type Chat, chats, newId, providers } from './records.ts';

/** A chat of the caller's. These operations document no 403, so another project's chat is 404 too. */
export async function loadChat(db: Reader, caller: Caller, id: string): Promise<Chat> {
  const chat = await getOwned(db, chats, id, caller.projectIds);
  if (!chat) throw notFound('Chat');
  return chat;
}

const show = (chat: Chat): ChatRecord => ({
  id: chat.id,
  project_id: chat.tenantId,
  ai_provider_id: chat.providerId,
  name: chat.name,
  system_message: chat.systemMessage,
  model: chat.model,
  created_at: isoTime(chat.createdAt),
  updated_at: isoTime(chat.createdAt),
});

export const createChat: Handler<'createChat'> = ({ body }, { store, caller, ids, clock }) => {
  const projectId = body.project_id ?? (caller.projectIds.length === 1 ? caller.projectIds[0] : undefined);
  if (projectId === undefined) {
    throw invalid({ in: 'body', field: ['project_id'], problem: 'is required unless you have exactly one project' });
  }
  const chat: Chat = {
    id: newId(ids, 'cht'),
    tenantId: requireProject(caller, projectId),
    providerId: body.ai_provider_id,
    name: body.name ?? null,
    systemMessage: body.system_message ?? null,
    model: body.model ?? null,
    createdAt: clock.now(),
  };
  return store.write(lockOf(chats, chat.id), async (db) => {
    if (!(await getOwned(db, providers, chat.providerId, [projectId]))) throw notFound('AI provider');
    await db.put(chats, chat);
    return { status: 201, body: show(chat) };
  });
};

export const listChats: Handler<'listChats'> = async ({ query }, { store, caller }) => {
  const keys = listedProjects(caller, query.project_id).map(ofTenant);
  const list = await store.read((db) => listRecords(db, chats, { keys, order: 'descending' }));
  const { items: body, rest } = showList(store, list, [], (found) => found.map(show));
  return { status: 200, body, rest };
};

export const getChat: Handler<'getChat'> = async ({ path }, { store, caller }) => ({
  status: 200,
  body: show(await store.read((db) => loadChat(db, caller, path.chat_id))),
});

export const deleteChat: Handler<'deleteChat'> = ({ path }, { store, caller }) =>
  store.write(lockOf(chats, path.chat_id), async (db) => {
    await db.delete(chats, (await loadChat(db, caller, path.chat_id)).id);
    return { status: 204 };
  });
