import type { Reader } from '@turnwise/domain';
import { appendEntry, newConversation, records, setCredits } from '@turnwise/domain/elva';
import { requireCount, requireKeys, requireOneOf } from '../../core/arguments.ts';
import { type ArrangedMessage, withRoles } from '../../core/arranged-messages.ts';
import type { Session } from '../../core/session.ts';

export interface ElvaConversation {
  messages?: ArrangedMessage<'user' | 'assistant' | 'admin'>[];
  status?: 'active' | 'ended';
  metadata?: Record<string, unknown>;
}

export interface ElvaArrangements {
  /** Stores a conversation with the first tenant's agent, and resolves to its id. */
  addConversation(conversation?: ElvaConversation): Promise<string>;
  /** Ends a conversation behind the app's back. */
  endConversation(conversationId: string): Promise<void>;
  /** Sets the first tenant's credits. A turn costs one. */
  setCredits(credits: number): Promise<void>;
}

export function elvaArrangements(session: () => Session, agentId: string): ElvaArrangements {
  const companyIn = async (db: Reader) => (await db.get(records.agents, agentId))?.tenantId ?? '';
  return {
    addConversation: (settings = {}) =>
      session().write(async (db, services) => {
        requireKeys('A conversation', settings, ['messages', 'status', 'metadata']);
        const { messages = [], status = 'active', metadata } = settings;
        requireOneOf("A conversation's status", status, ['active', 'ended']);
        const conversation = newConversation(services, { tenantId: await companyIn(db), agentId, status, metadata });
        await db.put(records.conversations, conversation);
        for (const { role, content } of withRoles(messages, ['user', 'assistant', 'admin'])) {
          const entry = role === 'admin' ? { role, content, username: 'admin' } : { role, content };
          await appendEntry(db, services, conversation.id, entry);
        }
        return conversation.id;
      }),
    endConversation: (id) =>
      session().write(async (db) => {
        const conversation = await db.get(records.conversations, id);
        if (!conversation) throw new Error(`There is no conversation ${id}. Give an id from since the last reset().`);
        await db.put(records.conversations, { ...conversation, status: 'ended' });
      }),
    setCredits: (credits) =>
      session().write(async (db) => {
        requireCount('The credits', credits);
        await setCredits(db, await companyIn(db), credits);
      }),
  };
}
