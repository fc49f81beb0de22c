import { Refusal } from '../../http/refusal.ts';
import { lockOf, type Reader, type Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { listRecords, showList } from '../../store/long-list.ts';
import type { Handler } from './caller.ts';
import { success } from './protocol.ts';
import { type Conversation, canonical, conversations, type Owner, ownerKey } from './records.ts';
import { UNTITLED } from './titles.ts';

export const DEFAULT_PAGE_SIZE = 20;
const RECENT_MS = 30 * 60_000;

/** Guards a conversation with its turns and messages. It is also the topic on which its turns' changes are announced. */
export const conversationLock = (id: string): string => lockOf(conversations, canonical(id));

/** A conversation that is not stored yet. */
export function newConversation(
  { clock, ids }: Pick<Ports, 'clock' | 'ids'>,
  { familyId, userId }: Owner,
  id = ids.uuid(),
): Conversation {
  const now = clock.now();
  return { id: canonical(id), tenantId: familyId, userId, createdAt: now, updatedAt: now };
}

/** Somebody else's conversation looks like none at all. */
export async function findConversation(db: Reader, owner: Owner, id: string): Promise<Conversation | undefined> {
  const found = await db.get(conversations, canonical(id));
  return found?.tenantId === owner.familyId && found.userId === owner.userId ? found : undefined;
}

export async function loadConversation(db: Reader, owner: Owner, id: string): Promise<Conversation> {
  const conversation = await findConversation(db, owner, id);
  if (!conversation) throw new Refusal(404, 'You have no conversation with this id in this family.');
  return conversation;
}

/** Stores a conversation as changed just now. Hold its lock. */
export function touchConversation(db: Writer, { clock }: Pick<Ports, 'clock'>, changed: Conversation): Promise<void> {
  return db.put(conversations, { ...changed, updatedAt: Math.max(changed.updatedAt, clock.now()) });
}

export async function recentConversation(db: Reader, owner: Owner, now: number): Promise<Conversation | undefined> {
  const [last] = await db.find(conversations, { keys: [ownerKey(owner)], order: 'descending', limit: 1 });
  return last && now - last.updatedAt < RECENT_MS ? last : undefined;
}

export const listChatConversations: Handler<'listChatConversations'> = ({ query }, { store, caller }) =>
  store.read(async (db) => {
    const { limit = DEFAULT_PAGE_SIZE, offset = 0 } = query;
    const keys = [ownerKey(caller)];
    const total = await db.count(conversations, { keys });
    const list = await listRecords(db, conversations, {
      keys,
      order: 'descending',
      limit,
      offset: Math.min(offset, total),
    });
    const { items, rest } = showList(store, list, ['data', 'conversations'], (found) => found.map(showConversation));
    return { ...success({ conversations: items, limit, offset, total_count: total }), rest };
  });

const showConversation = ({ id, title = UNTITLED, updatedAt, activeTurnId }: Conversation) => ({
  id,
  title: title.text,
  title_emoji: title.emoji,
  status: 'active',
  updated_at: Math.floor(updatedAt / 1000),
  active_turn_id: activeTurnId ?? null,
});
