import { type Config, records, storeMessage } from '@turnwise/domain/soat';
import { requireKeys, requireOneOf, requireText } from '../../core/arguments.ts';
import { type Arrange, arrangeMany } from '../../core/arrange-many.ts';
import { type ArrangedMessage, withRoles } from '../../core/arranged-messages.ts';
import type { Session } from '../../core/session.ts';

export interface SoatConversation {
  name?: string;
  /** The tenant's actor writes the user's, and its agent the assistant's. */
  messages?: ArrangedMessage<'user' | 'assistant' | 'system'>[];
  status?: 'open' | 'closed';
  tags?: Record<string, string>;
}

export interface SoatChat {
  name?: string;
  systemMessage?: string;
  model?: string;
}

export interface SoatArrangements {
  /** Stores a conversation in the first tenant's project, and resolves to its id. */
  addConversation(conversation?: SoatConversation): Promise<string>;
  /** Stores many. `settingsFor` counts from 1. */
  addConversations(count: number, settingsFor?: (number: number) => SoatConversation): Promise<string[]>;
  /** Stores a chat with the first tenant's provider, and resolves to its id. */
  addChat(chat?: SoatChat): Promise<string>;
}

export function soatArrangements(session: () => Session, tenant: Config['tenants'][0]): SoatArrangements {
  const { projectId: tenantId, aiProviderId: providerId } = tenant;

  const addConversation: Arrange<SoatConversation, string> = async (db, { ids, clock }, settings) => {
    requireKeys('A conversation', settings, ['name', 'messages', 'status', 'tags']);
    const { name = null, messages = [], status = 'open', tags = {} } = settings;
    requireText("A conversation's name", name ?? '');
    requireOneOf("A conversation's status", status, ['open', 'closed']);
    for (const [key, value] of Object.entries(tags)) requireText(`The tag "${key}"`, value);
    const [id, now] = [records.newId(ids, 'conv'), clock.now()];
    const conversation = {
      id,
      tenantId,
      name,
      status,
      tags,
      actorId: null,
      authors: [],
      createdAt: now,
      updatedAt: now,
    };
    await db.put(records.conversations, conversation);
    for (const { role, content } of withRoles(messages, ['user', 'assistant', 'system'])) {
      const author = {
        actorId: role === 'user' ? tenant.actorId : null,
        agentId: role === 'assistant' ? tenant.agentId : null,
      };
      const message = { id: records.newId(ids, 'doc'), role, content, ...author, metadata: null };
      await storeMessage(db, (await db.get(records.conversations, id)) ?? conversation, message);
    }
    return id;
  };

  return {
    addConversation: (settings = {}) => session().write((db, services) => addConversation(db, services, settings)),
    addConversations: (count, settingsFor = (number) => ({ name: `Conversation ${number}` })) =>
      arrangeMany(session(), count, settingsFor, addConversation),
    addChat: (settings = {}) =>
      session().write(async (db, { ids, clock }) => {
        requireKeys('A chat', settings, ['name', 'systemMessage', 'model']);
        for (const [key, value] of Object.entries(settings)) requireText(`A chat's ${key}`, value ?? '');
        const { name = null, systemMessage = null, model = null } = settings;
        const id = records.newId(ids, 'cht');
        await db.put(records.chats, { id, tenantId, providerId, name, systemMessage, model, createdAt: clock.now() });
        return id;
      }),
  };
}
