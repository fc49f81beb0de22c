import { withDeadline } from '../core/deadline.ts';
import { onAbort } from '../core/on-abort.ts';
import type { RequestOptions } from '../core/options.ts';
import { StreamError } from '../errors/stream-error.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { CLOSED, createEventStream, type Progress } from '../stream/create-event-stream.ts';
import type { Driver, Turn } from './driver.ts';
import { isAnswered, withoutRetries } from './transcript.ts';
import type { Conversation, ConversationEvent, SendOptions } from './types.ts';

/** How far the user's last message came. */
interface Attempt {
  text: string;
  wasTaken?: boolean;
  wasAnswered?: boolean;
}

/** All that is the same for every vendor, and for a relay. */
export function createConversation(driver: Driver): Conversation<unknown, object> {
  const stoppers = new Set<() => unknown>();
  const isOneWay = () => driver.vendor === 'velents';
  let last: Attempt | undefined;
  // Messages are taken one at a time, which keeps their order and lets the first one make the conversation.
  let queue: Promise<unknown> | undefined;

  function requireReplies(): void {
    if (isOneWay()) throw new TurnwiseError('Velents has no reply to retry or stop.');
  }

  async function messages(options?: RequestOptions) {
    const stored = await driver.messages(options);
    return isOneWay() ? stored : withoutRetries(stored);
  }

  async function attemptToRetry(signal: AbortSignal): Promise<Attempt> {
    requireReplies();
    const stored = last ? [] : await messages({ signal });
    const asked = stored.findLast(({ role }) => role === 'user');
    const attempt = last ?? (asked && { text: asked.text, wasTaken: true, wasAnswered: isAnswered(stored.at(-1)) });
    if (!attempt) throw new TurnwiseError('There is no message to retry.');
    if (attempt.wasAnswered && !driver.regenerate) {
      throw new TurnwiseError('Only SOAT can replace a whole reply. Send a new message.');
    }
    return attempt;
  }

  /** Without a text, it retries. */
  async function begin(text: string | undefined, options?: SendOptions<object>) {
    const given = options?.signal;
    if (given?.aborted) throw given.reason;
    const connection = new AbortController();
    const { signal } = connection;
    const turnOptions = { ...options, signal };
    let interrupted: Promise<void> | undefined;
    const stop = (reason = CLOSED) => {
      connection.abort(reason);
      return interrupted;
    };
    const stopListening = onAbort(given, () => stop(given?.reason));
    const release = () => {
      stopListening();
      stoppers.delete(stop);
    };
    stoppers.add(stop);

    const started = (async (): Promise<[Attempt, Turn]> => {
      await queue;
      const attempt = text ? { text } : await attemptToRetry(signal);
      last = attempt;
      attempt.wasAnswered = false;
      if (signal.aborted) throw signal.reason;
      const turn = await ((attempt.wasTaken && driver.regenerate?.(turnOptions)) ||
        driver.send(attempt.text, turnOptions));
      attempt.wasTaken = true;
      return [attempt, turn];
    })();
    queue = started.catch(release);
    onAbort(signal, () => {
      release();
      // A reply that the vendor itself has ended needs no stopping.
      if (signal.reason instanceof StreamError) return;
      interrupted = started.then(([, turn]) => turn.interrupt?.(), release);
      queue = Promise.allSettled([queue, interrupted]);
    });
    // An abort rejects at once, though a driver may go on until it knows which turn to interrupt.
    const [attempt, { events }] = await withDeadline(() => started, Infinity, signal, Error);

    async function* read(progress: Progress): AsyncGenerator<ConversationEvent> {
      let separator = '';
      let hasContent = isOneWay();
      for await (const event of events) {
        if (event?.type === 'text') {
          if (!event.text) continue;
          // A relay's events have their separator already.
          if (!event.text.startsWith(separator)) event.text = separator + event.text;
          progress.text += event.text;
        } else if (event?.type === 'done') {
          if (!hasContent) throw new StreamError('The reply has no content.', progress);
          progress.usage = event.usage;
          progress.isWhole = attempt.wasAnswered = true;
          release();
        }
        separator = event?.type === 'text' ? '' : progress.text && '\n\n';
        if (!event) continue;
        hasContent = true;
        yield event;
      }
    }
    return createEventStream(read, connection);
  }

  return {
    get id() {
      return driver.id;
    },
    messages,
    async send(text, options) {
      if (!text?.trim?.()) throw new TurnwiseError('The message has no text.');
      return begin(text, options);
    },
    retry: (options) => begin(undefined, options),
    async stop() {
      requireReplies();
      await (stoppers.size ? Promise.all([...stoppers].map((stop) => stop())) : driver.interrupt?.());
    },
  };
}
