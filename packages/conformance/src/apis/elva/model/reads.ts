import { clockSlackMs } from '../../../engine/update-time.ts';
import type { Conversation as Record } from '../../../generated/elva/types.gen.ts';
import { conversations, history } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import { checkTranscript, messagesOf, msBetween, transcriptRules } from './check-transcript.ts';
import { type Conversation, lowerCased } from './conversation.ts';
import { lines, type Message, spoken } from './transcript.ts';

export const readRules = [conversations.readBack, ...transcriptRules];

/** Reads a conversation and holds it to the model. */
export async function verify(t: ElvaTrial, conversation: Conversation): Promise<Message[]> {
  const { body } = await t.ok(
    'getConversation',
    conversation.at,
    conversation.ended ? conversations.retained : undefined,
  );
  checkRecord(t, conversation, body);
  const messages = messagesOf(t, body);
  await checkTranscript(t, conversation, messages);
  return messages;
}

/** Reads both views, and holds the full one to the default one. */
export async function verifyBothViews(t: ElvaTrial, conversation: Conversation): Promise<void> {
  const usual = lines(spoken(await verify(t, conversation)));
  const all = messagesOf(t, (await t.ok('getConversation', { ...conversation.at, query: { include: 'all' } })).body);
  if (conversation.ranTools) {
    const hasTool = all.some(({ role }) => role === 'tool');
    t.check(history.all, hasTool, { message: 'A tool ran, and include=all has no tool entry.', received: lines(all) });
  }
  if (conversation.doubted) return;
  // The full view may show a tool call as an assistant message of its own.
  const shown = lines(spoken(all)).filter((line) => !line.startsWith('assistant') || usual.includes(line));
  t.same(history.all, usual, shown, {
    message: 'include=all has other messages than the default view.',
    cause: 'differs',
  });
}

/** Verifies after a move of a sequence. The read is left out when a later failure is shrunk. */
export function verifyAside(t: ElvaTrial, conversation: Conversation): Promise<void> {
  return t.probe('read', () => verify(t, conversation), [...readRules, conversation.last.rule]);
}

function checkRecord(t: ElvaTrial, conversation: Conversation, { agentId, status, createdAt }: Record): void {
  const { readBack, ends } = conversations;
  t.same(
    readBack,
    { agentId: conversation.agentId.toLowerCase() },
    { agentId: lowerCased(agentId) },
    {
      message: 'The conversation reads back without the agent that it was made with.',
      cause: 'agent',
    },
  );
  if (conversation.ended) {
    t.check(ends, !readsAsLive(status, conversation.liveStatus), {
      message: notEnded,
      expected: 'ended',
      received: status,
    });
  } else {
    t.check(readBack, status !== 'ended', { message: 'A live conversation reads as ended.', cause: 'status' });
    conversation.liveStatus = status;
  }

  if (typeof createdAt !== 'string') return;
  const { readCreatedAt } = conversation;
  const [expected, slack] = readCreatedAt ? [readCreatedAt, 0] : [conversation.createdAt, clockSlackMs];
  conversation.readCreatedAt ??= createdAt;
  t.check(readBack, !(Math.abs(msBetween(expected, createdAt)) > slack), {
    message: 'The conversation has another createdAt than it had.',
    expected,
    received: createdAt,
    cause: 'createdAt',
    mustRepeat: true,
  });
}

// Elva promises the word "ended" only in the answer to an end. The words of a read are the deployment's own.
const LIVE_WORDS = /^(active|open|live|ongoing|running|started|in.?progress)$/i;

/** Whether a status is the one that the conversation had before its end, or plainly says that it goes on. */
export const readsAsLive = (status: unknown, liveStatus?: string | null): boolean =>
  typeof status === 'string' && status !== 'ended' && (status === liveStatus || LIVE_WORDS.test(status));

export const notEnded = 'The conversation was ended, and does not read as ended.';
