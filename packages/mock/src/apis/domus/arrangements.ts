import { addTurn, draftFromSegments, newConversation, records, titleFrom } from '@turnwise/domain/domus';
import { requireCount, requireKeys, requireText } from '../../core/arguments.ts';
import { type Arrange, arrangeMany } from '../../core/arrange-many.ts';
import { type ArrangedMessage, withRoles } from '../../core/arranged-messages.ts';
import type { Session } from '../../core/session.ts';

export interface DomusConversation {
  /** The default is made from the user's first message. */
  title?: string;
  /** Each of the user's begins a turn. */
  messages?: ArrangedMessage[];
}

export interface DomusArrangements {
  /** Stores a conversation of the first tenant, and resolves to its id. */
  addConversation(conversation?: DomusConversation): Promise<string>;
  /** Stores many, of which the last is the newest. `settingsFor` counts from 1. */
  addConversations(count: number, settingsFor?: (number: number) => DomusConversation): Promise<string[]>;
  /** Sets how long a turn in stream mode stays active before the agent begins. The default is the server's, 1500. */
  setStreamPause(ms: number): Promise<void>;
}

type Draft = ReturnType<typeof draftFromSegments>;

export function domusArrangements(session: () => Session, owner: records.Owner): DomusArrangements {
  const addConversation: Arrange<DomusConversation, string> = async (db, services, settings) => {
    requireKeys('A conversation', settings, ['title', 'messages']);
    const { title, messages = [] } = settings;
    requireText("A conversation's title", title ?? '');
    const conversation = { ...newConversation(services, owner), title: title ? titleFrom(title) : undefined };
    await db.put(records.conversations, conversation);

    const turns: Draft[][] = [];
    for (const { role, content: text } of withRoles(messages, ['user', 'assistant'])) {
      if (role === 'user' || turns.length === 0) turns.push([]);
      turns.at(-1)?.push(draftFromSegments(services, { role, segments: [{ type: 'text', text }] }));
    }
    for (const drafts of turns) {
      await addTurn(db, services, (await db.get(records.conversations, conversation.id)) ?? conversation, drafts);
    }
    return conversation.id;
  };

  return {
    addConversation: (settings = {}) => session().write((db, services) => addConversation(db, services, settings)),
    addConversations: (count, settingsFor = (number) => ({ title: `Conversation ${number}` })) =>
      arrangeMany(session(), count, settingsFor, addConversation),
    setStreamPause: (streamPauseMs) =>
      session().write(async (db) => {
        requireCount('The pause', streamPauseMs);
        for (const family of await db.all(records.families))
          await db.put(records.families, { ...family, streamPauseMs });
      }),
  };
}
