import { getOwned } from '../../directory/owned.ts';
import { Refusal } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf, type Reader, type Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { listMessages, showList } from '../../store/long-list.ts';
import type { Caller, Handler } from './caller.ts';
import { agents, type Conversation, conversations, messages } from './records.ts';
import { appendEntry, showTranscript } from './transcript.ts';

export type ConversationSettings = Pick<Conversation, 'tenantId' | 'agentId'> & Partial<Conversation>;

export function newConversation(
  { ids, clock }: Pick<Ports, 'ids' | 'clock'>,
  // With a UUID, the longest `custom_<id>_<name>` has 64 characters, which is all that model providers allow.
  { id = ids.uuid(), status = 'active', metadata = {}, createdAt = clock.now(), ...rest }: ConversationSettings,
): Conversation {
  return { ...rest, id, status, metadata, createdAt };
}

export const createConversation: Handler<'createConversation'> = async ({ body }, context) => {
  const tenantId = context.caller.companyId;
  const agentId = body.agentId.toLowerCase();
  const { metadata, customSystemMessage: systemMessage } = body;
  const conversation = newConversation(context, { tenantId, agentId, metadata, systemMessage });
  const { id, createdAt } = conversation;
  await context.store.write(lockOf(conversations, id), async (db) => {
    if (!(await getOwned(db, agents, agentId, [tenantId]))) throw new Refusal(404, 'Your company has no such agent.');
    await db.put(conversations, conversation);
  });
  return { status: 201, body: { conversationId: id, agentId, createdAt: isoTime(createdAt) } };
};

export const getConversation: Handler<'getConversation'> = ({ path, query }, { store, caller }) =>
  store.read(async (db) => {
    const { id, agentId, status, createdAt } = await loadConversation(db, caller, path.conversationId);
    const list = await listMessages(db, messages, id);
    const { items, rest } = showList(store, list, ['messages'], (found) =>
      showTranscript(found, query.include === 'all'),
    );
    return {
      status: 200,
      body: { conversationId: id, agentId, status, createdAt: isoTime(createdAt), messages: items },
      rest,
    };
  });

export const updateConversationMetadata: Handler<'updateConversationMetadata'> = ({ path, body }, context) =>
  changeConversation(context, path.conversationId, async (db, conversation) => {
    requireActive(conversation);
    const { metadata, customSystemMessage: systemMessage = conversation.systemMessage } = body;
    await db.put(conversations, { ...conversation, metadata, systemMessage });
    const updatedAt = isoTime(context.clock.now());
    return { status: 200, body: { conversationId: conversation.id, metadata, updatedAt } };
  });

export const addManualMessage: Handler<'addManualMessage'> = ({ path, body }, context) =>
  changeConversation(context, path.conversationId, async (db, conversation) => {
    requireActive(conversation);
    const username = body.username?.trim() ? body.username : 'admin';
    const entry = { role: 'admin', content: body.message, username, metadata: body.metadata } as const;
    const { id, createdAt } = await appendEntry(db, context, conversation.id, entry);
    return {
      status: 201,
      body: { conversationId: conversation.id, messageId: id, addedBy: username, timestamp: isoTime(createdAt) },
    };
  });

export const endConversation: Handler<'endConversation'> = ({ path }, context) =>
  changeConversation(context, path.conversationId, async (db, conversation) => {
    await db.put(conversations, { ...conversation, status: 'ended' });
    return { status: 200, body: { conversationId: conversation.id, status: 'ended' } };
  });

export async function loadConversation(db: Reader, caller: Caller, id: string): Promise<Conversation> {
  const conversation = await db.get(conversations, id);
  if (!conversation) throw new Refusal(404, 'No conversation has this id.');
  if (conversation.tenantId !== caller.companyId) throw new Refusal(403, "The conversation is another company's.");
  return conversation;
}

export function requireActive({ status }: Conversation): void {
  if (status === 'ended') throw new Refusal(409, 'The conversation has ended. Start a new one.');
}

/** Runs `change` under the conversation's lock. */
export function changeConversation<R>(
  { store, caller }: Pick<Ports, 'store'> & { caller: Caller },
  id: string,
  change: (db: Writer, conversation: Conversation) => Promise<R>,
): Promise<R> {
  return store.write(lockOf(conversations, id), async (db) => change(db, await loadConversation(db, caller, id)));
}
