import { Refusal } from '../../http/refusal.ts';
import type { Placed, Reader, Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { announce, atMost, watch } from '../../store/watch.ts';
import { conversationLock, touchConversation } from './conversations.ts';
import type { Draft } from './drafts.ts';
import {
  type Conversation,
  canonical,
  conversations,
  type Message,
  messages,
  type Outcome,
  type Turn,
  type TurnRef,
  turns,
} from './records.ts';
import { titled, topicOf } from './titles.ts';

const WAIT_MS = 30_000;
// Under any time scale, a wait outlasts the built-in engine's pause on a busy machine.
const SHORTEST_WAIT_MS = 5000;

export async function loadTurn(db: Reader, conversation: Conversation, id: string): Promise<Turn> {
  const turn = await db.get(turns, canonical(id));
  if (turn?.conversationId !== conversation.id) throw new Refusal(404, 'The conversation has no turn with this id.');
  return turn;
}

/** Stores a turn with its first messages, and the conversation too, which may be new. Hold the conversation's lock. */
export async function addTurn(
  db: Writer,
  ports: Pick<Ports, 'clock' | 'ids'>,
  conversation: Conversation,
  drafts: Draft[],
  status: 'active' | 'completed' = 'completed',
): Promise<{ turn: Turn; stored: Placed<Message>[] }> {
  const id = ports.ids.uuid();
  const stored: Placed<Message>[] = [];
  for (const draft of drafts) stored.push(await db.addMessage(messages, conversation.id, { ...draft, turnId: id }));
  const topic = topicOf(drafts);
  const turn: Turn = {
    id,
    conversationId: conversation.id,
    status,
    sequence: stored[0]?.position,
    topic,
    replyIds: [],
  };
  await db.put(turns, turn);

  const changed = { ...conversation, topic: conversation.topic ?? topic };
  await touchConversation(db, ports, status === 'active' ? { ...changed, activeTurnId: id } : titled(changed));
  return { turn, stored };
}

/** Ends an active turn. A reply that was still growing stays as far as it got. Hold the conversation's lock. */
export async function endTurn(
  db: Writer,
  ports: Pick<Ports, 'clock' | 'store'>,
  turn: Turn,
  status: Outcome,
): Promise<void> {
  await db.put(turns, { ...turn, status });
  const lastId = turn.replyIds.at(-1);
  const last = lastId === undefined ? undefined : await db.message(messages, lastId);
  if (last?.status === 'streaming') await db.replaceMessage<Message>(messages, { ...last, status });

  const conversation = await db.get(conversations, turn.conversationId);
  if (!conversation) throw new Error('A turn has lost its conversation.');
  await touchConversation(db, ports, titled({ ...conversation, activeTurnId: undefined }));
  announce(db, ports.store, conversationLock(conversation.id));
}

/** Resolves to a turn once it has ended, in whichever process. */
export function endOf(
  ports: Pick<Ports, 'store' | 'clock'>,
  { id, conversationId }: TurnRef,
  signal: AbortSignal,
): Promise<Turn> {
  const ended = async (db: Reader) => {
    const turn = await db.get(turns, id);
    // A mock can be reset in the middle of a turn.
    if (!turn) throw new Refusal(404, 'The turn no longer exists.');
    return turn.status === 'active' ? undefined : turn;
  };
  return watch(ports, conversationLock(conversationId), ended, signal);
}

/** The turn once it has ended, or nothing if that takes longer than a request should wait. */
export function waitForEnd(context: Ports & { signal: AbortSignal }, turn: TurnRef): Promise<Turn | undefined> {
  const waitMs = Math.max(SHORTEST_WAIT_MS, WAIT_MS / context.timeScale);
  return atMost(context, waitMs, (signal) => endOf(context, turn, signal));
}
