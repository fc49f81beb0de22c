import { Refusal } from '../../http/refusal.ts';
import type { Handler } from './caller.ts';
import { conversationLock, loadConversation } from './conversations.ts';
import { success } from './protocol.ts';
import { conversations } from './records.ts';
import { titled, UNTITLED } from './titles.ts';
import { loadTurn, waitForEnd } from './turns.ts';

export const generateChatConversationTitle: Handler<'generateChatConversationTitle'> = async ({ path }, context) => {
  const { store, caller } = context;
  let conversation = await store.read((db) => loadConversation(db, caller, path.id));
  if (!conversation.title && conversation.activeTurnId) {
    await waitForEnd(context, { id: conversation.activeTurnId, conversationId: conversation.id });
    // The end of the turn has made the title. If the turn goes on, it is made now.
    conversation = await store.write(conversationLock(path.id), async (db) => {
      const current = titled(await loadConversation(db, caller, path.id));
      await db.put(conversations, current);
      return current;
    });
  }
  const { text, emoji } = conversation.title ?? UNTITLED;
  return success({ title: text, title_emoji: emoji });
};

export const getChatTurnSuggestions: Handler<'getChatTurnSuggestions'> = async ({ path, query }, context) => {
  const { store, caller } = context;
  const named = await store.read(async (db) =>
    loadTurn(db, await loadConversation(db, caller, query.conversation_id), path.id),
  );
  const turn = named.status === 'active' ? await waitForEnd(context, named) : named;
  if (!turn) throw new Refusal(504, 'The turn is still active. Ask again, or interrupt it.');
  if (turn.status !== 'completed') {
    throw new Refusal(409, `Only a completed turn has suggestions, and this one's status is "${turn.status}".`);
  }
  const more = turn.topic ? `Tell me more about “${turn.topic}”` : 'Tell me more';
  return success({ items: [more, 'Turn this into a task', 'Put this on the family calendar'] });
};
