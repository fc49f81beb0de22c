import { sleep, withDeadline } from '../../core/deadline.ts';
import type { RequestOptions } from '../../core/options.ts';
import { atLeast, DEFAULT_SETTINGS } from '../../core/settings.ts';
import { StreamError } from '../../errors/stream-error.ts';
import { TimeoutError } from '../../errors/timeout-error.ts';
import type { DomusMethods } from '../../generated/domus/client.ts';
import type { Message, SendMessageResponse } from '../../generated/domus/public-types.ts';
import { readActiveTurn } from './active-turn.ts';
import { hasFailed, isUnfinished, textOf } from './messages.ts';
import { PAGE_SIZE } from './pagers.ts';

export type SentTurn = Pick<SendMessageResponse, 'conversation_id' | 'turn_id' | 'ui_message_sequence'>;

/** The options of `waitForTurn` and `followTurn`. */
export interface WaitOptions extends Pick<RequestOptions, 'headers'> {
  /**
   * How long to wait in all.
   * @default 130000
   */
  timeoutMs?: number | undefined;
  /** The pause between two looks. By default it grows from 100 ms to a second while the answer stays the same. */
  intervalMs?: number | undefined;
  /** Stops the waiting, but not the turn. */
  signal?: AbortSignal | undefined;
}

export async function waitForTurn(domus: DomusMethods, sent: SentTurn, options?: WaitOptions): Promise<Message[]> {
  let last: Message[] = [];
  for await (const answers of followTurn(domus, sent, options)) last = answers;
  return last;
}

export async function* followTurn(
  domus: DomusMethods,
  sent: SentTurn,
  options: WaitOptions = {},
): AsyncGenerator<Message[]> {
  const timeoutMs = atLeast(1, 'timeoutMs', options.timeoutMs) ?? DEFAULT_SETTINGS.timeoutMs;
  const intervalMs = atLeast(0, 'intervalMs', options.intervalMs);
  const end = Date.now() + timeoutMs;
  const late = () =>
    new TimeoutError(`Turn ${sent.turn_id} did not finish in ${timeoutMs} ms. Raise timeoutMs, or interrupt the turn.`);
  let pauseMs = 0;
  let shown = '[]';
  let wasActive = false;

  const look = async ({ signal }: AbortController) => {
    if (pauseMs) await sleep(intervalMs ?? pauseMs, signal);
    const request = { signal, headers: options.headers };
    // The turn is read first. The other way round, it could finish in between and leave us a half-written answer.
    return [
      await readActiveTurn(domus, sent.conversation_id, request),
      await readAnswers(domus, sent, request),
    ] as const;
  };

  for (;;) {
    if (Date.now() >= end) throw late();
    const [activeTurn, answers] = await withDeadline(look, end - Date.now(), options.signal, late);
    const state = JSON.stringify(answers);
    pauseMs = state === shown ? Math.min(pauseMs * 1.5 || 100, 1000) : 100;
    if (state !== shown) yield answers;
    shown = state;

    const isActive = activeTurn === sent.turn_id;
    wasActive ||= isActive;
    // `active_turn_id` is optional, so its absence alone does not show that a turn without an answer is over.
    const mayBeOver = answers.length > 0 || wasActive || activeTurn !== undefined;
    if (isActive || !mayBeOver || answers.some(isUnfinished)) continue;

    // A tool may fail in a turn that goes on to succeed.
    const last = answers.at(-1);
    if (!last || !hasFailed(last)) return;
    const text = answers.map(textOf).filter(Boolean).join('\n\n');
    throw new StreamError(`Turn ${sent.turn_id} failed, and Domus gives no reason. Send the message again.`, { text });
  }
}

/** The messages from the turn's own up to the user's next. The sequence that Domus returns may be either side's. */
async function readAnswers(domus: DomusMethods, sent: SentTurn, request: RequestOptions): Promise<Message[]> {
  const answers: Message[] = [];
  const first = sent.ui_message_sequence;
  const path = { id: sent.conversation_id };
  const query = { type: 'seq_forward', after_seq: Math.max(first - 1, 0), limit: PAGE_SIZE } as const;
  for await (const message of domus.getChatConversationHistory({ ...request, path, query })) {
    if (message.role !== 'user') answers.push(message);
    else if (message.sequence > first) break;
  }
  return answers;
}
