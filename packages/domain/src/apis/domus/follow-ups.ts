import type { HandlerContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import { deadline } from '../../ports/clock.ts';
import type { Services } from '../../services.ts';
import type { Handler } from './caller.ts';
import { conversationLock, loadConversation } from './conversations.ts';
import { success } from './protocol.ts';
import { conversations, type Owner, type Turn } from './records.ts';
import { titled, UNTITLED } from './titles.ts';
import { endOf, loadTurn } from './turns.ts';

const WAIT_MS = 30_000;
// Under any time scale, the wait outlasts the built-in engine's pause on a busy machine.
const SHORTEST_WAIT_MS = 5000;

export const generateChatConversationTitle: Handler<'generateChatConversationTitle'> = async ({ path }, context) => {
  const { store, caller } = context;
  let conversation = await store.read((db) => loadConversation(db, caller, path.id));
  const [turnId] = conversation.activeTurnIds;
  if (!conversation.title && turnId) {
    await waitForEnd(context, { id: turnId, conversationId: conversation.id });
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

/** The turn once it has ended, or nothing if that takes too long. */
async function waitForEnd(
  context: HandlerContext<Owner, Services>,
  turn: Pick<Turn, 'id' | 'conversationId'>,
): Promise<Turn | undefined> {
  const tooLong = new Error('The wait is over.');
  const waitMs = Math.max(SHORTEST_WAIT_MS, WAIT_MS / context.timeScale);
  const wait = deadline(context.clock, waitMs, () => tooLong, context.signal);
  try {
    return await endOf(context, turn, wait.signal);
  } catch (error) {
    if (error === tooLong) return undefined;
    throw error;
  } finally {
    wait.end();
  }
}
