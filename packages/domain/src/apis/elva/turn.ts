import { readHistory, TOO_LONG_FOR_A_PROMPT } from '../../agent/history.ts';
import { runTurn, type Tool, type Turn, type TurnEvent, type TurnMessage } from '../../agent/run-turn.ts';
import { toolsOf } from '../../directory/agent.ts';
import { getOwned } from '../../directory/owned.ts';
import { chooseModel } from '../../directory/provider.ts';
import { Refusal } from '../../http/refusal.ts';
import type { Reader } from '../../ports/store.ts';
import type { Services } from '../../services.ts';
import { acquireLease } from '../../store/lease.ts';
import { listMessages } from '../../store/long-list.ts';
import type { Caller } from './caller.ts';
import { changeConversation, loadConversation, requireActive } from './conversations.ts';
import { type CreditHold, holdCredits } from './credits.ts';
import { promptFor } from './prompt.ts';
import { agents, type Entry, messages, providers } from './records.ts';
import { appendEntry } from './transcript.ts';

export interface TurnRequest {
  conversationId: string;
  message: string;
  systemMessage: string | undefined;
  customTools: Tool[];
  signal: AbortSignal;
}

type Context = Services & { caller: Caller };

/**
 * Waits for the conversation's earlier turns, and refuses this one if it cannot run. Reading the events runs it.
 * Its messages are stored and paid for in one transaction before the `end` event, so it counts whole or not at all.
 */
export async function beginTurn(context: Context, request: TurnRequest): Promise<AsyncIterable<TurnEvent>> {
  const { store, caller } = context;
  const { conversationId, signal } = request;
  // Checked before the wait too, so that a turn which cannot run is refused at once.
  await store.read((db) => loadParties(db, caller, conversationId));

  const lease = await acquireLease(context, `elva/turn/${conversationId}`, signal);
  let hold: CreditHold | undefined;
  const release = async () => {
    await hold?.release();
    await lease.release();
  };
  try {
    const turn = await prepareTurn(context, request);
    hold = await holdCredits(context, caller.companyId);
    return play(context, request, turn, { spend: hold.spend, release });
  } catch (error) {
    await release();
    throw error;
  }
}

async function loadParties(db: Reader, caller: Caller, conversationId: string) {
  const conversation = await loadConversation(db, caller, conversationId);
  requireActive(conversation);
  if (conversation.agentId === null) throw new Refusal(409, 'The conversation has no agent. Start a new one.');
  const agent = await getOwned(db, agents, conversation.agentId, [caller.companyId]);
  const provider = agent?.providerId ? await getOwned(db, providers, agent.providerId, [caller.companyId]) : undefined;
  if (!agent || (agent.providerId && !provider)) {
    throw new Refusal(409, "The conversation's agent is gone. Start a new one with another agent.");
  }
  return { conversation, agent, provider };
}

async function prepareTurn(context: Context, request: TurnRequest): Promise<Turn> {
  const { conversationId, message, systemMessage, customTools, signal } = request;
  const { conversation, agent, provider, list } = await context.store.read(async (db) => ({
    ...(await loadParties(db, context.caller, conversationId)),
    list: await listMessages(db, messages, conversationId),
  }));
  const history = await readHistory(context.store, list);
  if (!history) throw new Refusal(409, `${TOO_LONG_FOR_A_PROMPT} Start a new one.`);
  const entries: Entry[] = [...history, { role: 'user', content: message }];
  return {
    ...chooseModel(context, provider, agent.model),
    messages: promptFor({ agent, conversation, systemMessage, entries }),
    // Elva's clients cannot run tools.
    tools: [...toolsOf(context, agent).filter((tool) => tool.run), ...customTools],
    signal,
  };
}

async function* play(context: Context, request: TurnRequest, turn: Turn, hold: CreditHold): AsyncGenerator<TurnEvent> {
  const { conversationId, message, systemMessage, signal } = request;
  const made: { entry: Entry; at: number }[] = [];
  const note = (entry: Entry) => made.push({ entry, at: context.clock.now() });
  const commit = () =>
    changeConversation(context, conversationId, async (db, conversation) => {
      signal.throwIfAborted();
      requireActive(conversation);
      for (const { entry, at } of made) await appendEntry(db, context, conversationId, entry, at);
      await hold.spend(db);
    });

  if (systemMessage) note({ role: 'system', content: systemMessage });
  note({ role: 'user', content: message });
  // A caller that has left may never ask for another event, which is what would run the `finally`.
  signal.addEventListener('abort', hold.release);
  try {
    let spoke = false;
    for await (const event of runTurn(context, turn)) {
      spoke ||= event.type === 'text';
      // A model may end on an empty message. It is kept only where the turn would otherwise have no reply.
      if (event.type === 'message' && !(spoke && isEmptyAnswer(event.message))) note(event.message);
      if (event.type === 'end') {
        signal.removeEventListener('abort', hold.release);
        await commit();
        await hold.release();
      }
      yield event;
    }
  } finally {
    await hold.release();
  }
}

const isEmptyAnswer = (message: TurnMessage): boolean =>
  message.role === 'assistant' && message.content === '' && !message.toolCalls;
