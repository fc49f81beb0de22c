import { sleep, withDeadline } from '../../core/deadline.ts';
import { atLeast, DEFAULT_SETTINGS } from '../../core/settings.ts';
import { TimeoutError } from '../../errors/timeout-error.ts';
import type { DomusMethods } from '../../generated/domus/client.ts';
import type { Message, SendMessageResponse } from '../../generated/domus/public-types.ts';

export type SentTurn = Pick<SendMessageResponse, 'conversation_id' | 'turn_id' | 'ui_message_sequence'>;

/** The options of `waitForTurn`. */
export interface WaitOptions {
  /**
   * How long to wait in all.
   * @default 130000
   */
  timeoutMs?: number | undefined;
  /** The pause between two looks. By default it grows from 100 ms to a second. */
  intervalMs?: number | undefined;
  /** Stops the waiting, but not the turn. */
  signal?: AbortSignal | undefined;
}

const PAGE_SIZE = 100;
// Domus does not list a message's statuses. These are the usual words for one that is still being written.
const UNFINISHED = /^(active|generating|in.?progress|pending|processing|queued|running|streaming)$/i;

export async function waitForTurn(domus: DomusMethods, sent: SentTurn, options: WaitOptions = {}): Promise<Message[]> {
  const timeoutMs = atLeast(1, 'timeoutMs', options.timeoutMs) ?? DEFAULT_SETTINGS.timeoutMs;
  const intervalMs = atLeast(0, 'intervalMs', options.intervalMs);

  const poll = async ({ signal }: AbortController): Promise<Message[]> => {
    let wasActive = false;
    for (let look = 0; ; look++) {
      // The turn is read first. The other way round, it could finish in between and leave us a half-written answer.
      const activeTurn = await readActiveTurn(domus, sent, signal);
      if (activeTurn === sent.turn_id) {
        wasActive = true;
      } else {
        const answers = await readAnswers(domus, sent, signal);
        // `active_turn_id` is optional, so its absence alone does not show that a turn without an answer is over.
        const isOver = answers.length > 0 || wasActive || activeTurn !== undefined;
        if (isOver && !answers.some(({ status }) => UNFINISHED.test(status))) return answers;
      }
      await sleep(intervalMs ?? Math.min(100 * 1.5 ** look, 1000), signal);
    }
  };
  const message = `Turn ${sent.turn_id} did not finish in ${timeoutMs} ms. Raise timeoutMs, or interrupt the turn.`;
  return withDeadline(poll, timeoutMs, options.signal, () => new TimeoutError(message));
}

async function readActiveTurn(
  domus: DomusMethods,
  sent: SentTurn,
  signal: AbortSignal,
): Promise<string | null | undefined> {
  for await (const conversation of domus.listChatConversations({ query: { limit: PAGE_SIZE }, signal })) {
    if (conversation.id === sent.conversation_id) return conversation.active_turn_id;
  }
  return undefined;
}

/** The messages from the turn's own up to the user's next. The sequence that Domus returns may be either side's. */
async function readAnswers(domus: DomusMethods, sent: SentTurn, signal: AbortSignal): Promise<Message[]> {
  const answers: Message[] = [];
  const first = sent.ui_message_sequence;
  const query = { type: 'seq_forward', after_seq: Math.max(first - 1, 0), limit: PAGE_SIZE } as const;
  for await (const message of domus.getChatConversationHistory({ path: { id: sent.conversation_id }, query, signal })) {
    if (message.role !== 'user') answers.push(message);
    else if (message.sequence > first) break;
  }
  return answers;
}
