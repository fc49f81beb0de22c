import { completeTurn } from '../../agent/run-turn.ts';
import type { ContentBlock, SendMessageResponse } from '../../generated/domus/types.gen.ts';
import type { HandlerContext } from '../../http/handler.ts';
import { type Issue, invalidAll, Refusal } from '../../http/refusal.ts';
import type { Reader } from '../../ports/store.ts';
import type { Services } from '../../services.ts';
import { announce } from '../../store/watch.ts';
import { answerQueue } from './answer-queue.ts';
import type { Handler } from './caller.ts';
import { conversationLock, loadConversation, newConversation } from './conversations.ts';
import { type Draft, draftFromBlocks, draftFromReply } from './drafts.ts';
import { prepareTurn, roundAsPrompt } from './prompt.ts';
import { success } from './protocol.ts';
import { type Conversation, conversations, messages, type Owner, type Turn, turns } from './records.ts';
import { requireTimezone } from './timezone.ts';
import { addTurn, endOf, loadTurn, waitForEnd } from './turns.ts';

type Context = HandlerContext<Owner, Services>;

interface Sending {
  conversationId: string;
  isNew: boolean;
  message: Draft;
  timezone: string;
  streamed: boolean;
}

export const sendChatMessage: Handler<'sendChatMessage'> = async ({ headers, body }, context) => {
  refuseCards(body.contents);
  const sending: Sending = {
    timezone: requireTimezone(headers['X-Timezone'], { in: 'header', field: ['X-Timezone'] }),
    conversationId: body.conversation_id ?? context.ids.uuid(),
    isNew: !body.conversation_id,
    message: draftFromBlocks(context, body.contents),
    streamed: body.stream_enabled,
  };
  if (sending.streamed) return success(await startTurn(context, sending));
  return success(await (body.is_memory_mode ? answerInMemory : answerBlocking)(context, sending));
};

function refuseCards(contents: ContentBlock[]): void {
  const problem = 'must be text, image, file or form: only the assistant sends cards';
  const issues = contents.flatMap(({ type }, index): Issue[] =>
    type === 'card' ? [{ in: 'body', field: ['contents', String(index), 'type'], problem }] : [],
  );
  if (issues.length > 0) throw invalidAll(issues);
}

async function conversationFor(db: Reader, context: Context, sending: Sending): Promise<Conversation> {
  const { conversationId, isNew } = sending;
  return isNew
    ? newConversation(context, context.caller, conversationId)
    : loadConversation(db, context.caller, conversationId);
}

/** Waits for the turn before, so that in the history each answer follows its question. */
async function startTurn(context: Context, sending: Sending): Promise<SendMessageResponse> {
  for (;;) {
    const { turn, started } = await tryToStart(context, sending);
    if (started) {
      const { id: turn_id, conversationId: conversation_id, sequence = 0 } = turn;
      return { conversation_id, turn_id, ui_message_id: sending.message.id, ui_message_sequence: sequence };
    }
    if (!(await waitForEnd(context, turn))) {
      throw new Refusal(409, `The turn ${turn.id} is still active. Send again later, or interrupt it.`);
    }
  }
}

/** Resolves to the new turn, or to the one that is in its way. */
function tryToStart(context: Context, sending: Sending): Promise<{ turn: Turn; started: boolean }> {
  const { message, timezone, streamed } = sending;
  const lock = conversationLock(sending.conversationId);
  return context.store.write(lock, async (db) => {
    const conversation = await conversationFor(db, context, sending);
    if (conversation.activeTurnId) {
      const turn = await loadTurn(db, conversation, conversation.activeTurnId);
      if (!turn.awaited) {
        await db.put(turns, { ...turn, awaited: true });
        announce(db, context.store, lock);
      }
      return { turn, started: false };
    }
    const { turn } = await addTurn(db, context, conversation, [message], 'active');
    const job = { turn: { id: turn.id, conversationId: conversation.id }, timezone, streamed };
    await context.jobs.add(db, answerQueue, job);
    return { turn, started: true };
  });
}

async function answerBlocking(context: Context, sending: Sending): Promise<SendMessageResponse> {
  const started = await startTurn(context, sending);
  const turn = await endOf(context, { id: started.turn_id, conversationId: started.conversation_id }, context.signal);
  if (turn.status === 'failed') {
    throw turn.failure === undefined ? new Error('A turn failed unexpectedly.') : new Refusal(502, turn.failure);
  }
  return context.store.read(async (db) => {
    const title = sending.isNew ? (await db.get(conversations, turn.conversationId))?.title : undefined;
    return { ...started, title: title?.text, title_emoji: title?.emoji, contents: await repliedIn(db, turn) };
  });
}

async function repliedIn(db: Reader, { replyIds }: Turn): Promise<ContentBlock[]> {
  const contents: ContentBlock[] = [];
  for (const id of replyIds) {
    const reply = await db.message(messages, id);
    if (reply?.role === 'assistant') contents.push(...reply.contents);
  }
  return contents;
}

/** The model sees the conversation, but nothing that is said is kept. */
async function answerInMemory(context: Context, sending: Sending): Promise<SendMessageResponse> {
  const { store, ids, signal } = context;
  const conversation = await store.read((db) => conversationFor(db, context, sending));
  const prepared = await prepareTurn(context, conversation, sending);
  const prompt = [...prepared.messages, ...roundAsPrompt([sending.message])];
  const result = await completeTurn(context, { ...prepared, messages: prompt, signal });

  const turn: Turn = { id: ids.uuid(), conversationId: conversation.id, status: 'completed', replyIds: [] };
  await store.write(conversationLock(conversation.id), async (db) => {
    if (sending.isNew) await db.put(conversations, conversation);
    await db.put(turns, turn);
  });
  const replies = result.messages.filter(({ role }) => role === 'assistant');
  return {
    conversation_id: conversation.id,
    turn_id: turn.id,
    ui_message_id: sending.message.id,
    ui_message_sequence: 0,
    contents: replies.flatMap((reply) => draftFromReply(context, reply).contents),
  };
}
