import { getOwned } from '../../directory/owned.ts';
import type { ConversationMessageRecord } from '../../generated/soat/types.gen.ts';
import { invalid } from '../../http/refusal.ts';
import type { Placed, Writer } from '../../ports/store.ts';
import { listMessages, showList } from '../../store/long-list.ts';
import { type Handler, notFound } from './caller.ts';
import { changeConversation, loadConversation } from './conversations.ts';
import { pageOf } from './page.ts';
import { actors, type Conversation, conversations, type Message, messages, newId } from './records.ts';

// Leaves room for later messages before positions stop being exact in JSON.
const MAX_POSITION = 2 ** 52;
// They are kept in the conversation's record, which every request about it loads.
const MAX_AUTHORS = 10_000;

export const showMessage = (message: Placed<Message>): ConversationMessageRecord => ({
  document_id: message.id,
  role: message.role,
  content: message.content,
  position: message.position,
  actor_id: message.actorId,
  agent_id: message.agentId,
  metadata: message.metadata,
});

/** Stores a message and counts it for its author. Hold the conversation's lock. */
export async function storeMessage(
  db: Writer,
  conversation: Conversation,
  message: Message,
  position?: number,
): Promise<Placed<Message>> {
  await countForAuthor(db, conversation, message.actorId, 1);
  return db.addMessage(messages, conversation.id, message, position);
}

export const listConversationMessages: Handler<'listConversationMessages'> = ({ path, query }, { store, caller }) => {
  const page = pageOf(query);
  return store.read(async (db) => {
    const { id } = await loadConversation(db, caller, path.conversation_id);
    const list = await listMessages(db, messages, id, page);
    const { items: data, rest } = showList(store, list, ['data'], (found) => found.map(showMessage));
    return { status: 200, body: { data, total: await db.countMessages(messages, id), ...page }, rest };
  });
};

export const addConversationMessage: Handler<'addConversationMessage'> = ({ path, body }, context) => {
  const { message: content, role, position, actor_id: actorId = null, metadata = null } = body;
  if (content === '') throw invalid({ in: 'body', field: ['message'], problem: 'must not be empty' });
  if (position !== undefined && (position < 0 || position > MAX_POSITION)) {
    throw invalid({ in: 'body', field: ['position'], problem: `must be from 0 to ${MAX_POSITION}` });
  }
  return changeConversation(context, path.conversation_id, async (db, conversation) => {
    if (actorId !== null && !(await getOwned(db, actors, actorId, [conversation.tenantId]))) throw notFound('Actor');
    const message = { id: newId(context.ids, 'doc'), role, content, actorId, agentId: null, metadata };
    return { status: 201, body: showMessage(await storeMessage(db, conversation, message, position)) };
  });
};

export const removeConversationMessage: Handler<'removeConversationMessage'> = ({ path }, context) =>
  changeConversation(context, path.conversation_id, async (db, conversation) => {
    const message = await db.message(messages, path.document_id);
    if (message?.conversationId !== conversation.id) throw notFound('Message');
    await db.deleteMessage(messages, message.id);
    await countForAuthor(db, conversation, message.actorId, -1);
    return { status: 204 };
  });

async function countForAuthor(db: Writer, conversation: Conversation, actorId: string | null, change: number) {
  if (actorId === null) return;
  const known = conversation.authors.some((author) => author.actorId === actorId);
  if (!known && conversation.authors.length >= MAX_AUTHORS) {
    const problem = `must name an author of the conversation, which has its limit of ${MAX_AUTHORS}`;
    throw invalid({ in: 'body', field: ['actor_id'], problem });
  }
  const authors = (known ? conversation.authors : [...conversation.authors, { actorId, messages: 0 }])
    .map((author) => (author.actorId === actorId ? { actorId, messages: author.messages + change } : author))
    .filter((author) => author.messages > 0);
  await db.put(conversations, { ...conversation, authors });
}
