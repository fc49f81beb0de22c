import { invalid, Refusal } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import type { Handler } from './caller.ts';
import {
  conversationLock,
  findConversation,
  loadConversation,
  newConversation,
  recentConversation,
  touchConversation,
} from './conversations.ts';
import { draftFromSegments } from './drafts.ts';
import { success } from './protocol.ts';
import { canonical, conversations, type Message, messages } from './records.ts';
import { messagesOfRounds, type RoundMessages } from './rounds.ts';
import { titleFrom } from './titles.ts';
import { addTurn, loadTurn } from './turns.ts';

const DEFAULT_ROUNDS = 5;
const MAX_MESSAGES = 10_000;

export const getOrCreateVoiceConversationID: Handler<'getOrCreateVoiceConversationID'> = async (_input, context) => {
  const { store, caller, clock, ids } = context;
  const recent = await store.read((db) => recentConversation(db, caller, clock.now()));
  return success({ conversation_id: recent?.id ?? ids.uuid(), is_new: !recent });
};

export const getVoiceAgentMessages: Handler<'getVoiceAgentMessages'> = async ({ query }, context) => {
  const id = canonical(query['conversation-id']);
  const exists = (await context.store.read((db) => findConversation(db, context.caller, id))) !== undefined;
  const found: RoundMessages = exists
    ? await messagesOfRounds(context, id, query.limit ?? DEFAULT_ROUNDS)
    : { count: 0, items: [] };
  const { count, items, batches } = found;
  const reply = success({ conversation_id: id, messages: items.map(showMessage), count, conversation_exists: exists });
  return { ...reply, rest: batches && { at: ['data', 'messages'], batches: showBatches(batches) } };
};

const showMessage = ({ role, segments, createdAt }: Message) => ({ role, segments, created_at: isoTime(createdAt) });

async function* showBatches(batches: AsyncIterable<Message[]>) {
  for await (const batch of batches) yield batch.map(showMessage);
}

export const addVoiceAgentMessagesLLMF: Handler<'addVoiceAgentMessagesLLMF'> = ({ body }, context) => {
  if (body.model_messages.length > MAX_MESSAGES) {
    throw invalid({ in: 'body', field: ['model_messages'], problem: `must have at most ${MAX_MESSAGES} items` });
  }
  const { store, caller } = context;
  const id = canonical(body.conversation_id);
  const drafts = body.model_messages.map((message) => draftFromSegments(context, message));
  return store.write(conversationLock(id), async (db) => {
    const free = !(await db.get(conversations, id));
    if (body.is_new && !free && !(await findConversation(db, caller, id))) {
      throw new Refusal(409, 'This conversation id is taken. Get another from get-or-create-conversation-id.');
    }
    const conversation =
      body.is_new && free ? newConversation(context, caller, id) : await loadConversation(db, caller, id);
    const title = conversation.title ?? (body.title === '' ? undefined : titleFrom(body.title));
    const { turn, stored } = await addTurn(db, context, { ...conversation, title }, drafts);
    return success({ conversation_id: id, turn_id: turn.id, message_ids: stored.map((message) => message.id) });
  });
};

export const updateVoiceAgentTurnMessagesLLMF: Handler<'updateVoiceAgentTurnMessagesLLMF'> = ({ body }, context) => {
  if (body.model_message.role === 'user') {
    const problem = "must be assistant or tool: a user's message begins a turn, through add-messages-llmf";
    throw invalid({ in: 'body', field: ['model_message', 'role'], problem });
  }
  const draft = draftFromSegments(context, body.model_message);
  return context.store.write(conversationLock(body.conversation_id), async (db) => {
    const conversation = await loadConversation(db, context.caller, body.conversation_id);
    const turn = await loadTurn(db, conversation, body.turn_id);
    if (turn.sequence === undefined) throw new Refusal(409, 'The turn was in memory mode, so it keeps no messages.');
    await db.addMessage(messages, conversation.id, { ...draft, turnId: turn.id });
    await touchConversation(db, context, conversation);
    return success({ conversation_id: conversation.id, turn_id: turn.id });
  });
};
