import { StreamError } from '../errors/stream-error.ts';
import type { EventStream, FinalReply } from './event-stream.ts';
import { toResponse } from './to-response.ts';

/** The reason with which a connection is aborted when its reader has lost interest. The loop then ends quietly. */
export const CLOSED: Error = /* @__PURE__ */ Object.assign(new Error('The reply was stopped.'), { name: 'AbortError' });

/** What the events so far add up to. */
export interface Progress extends FinalReply {
  isWhole?: boolean;
  /** The data that marked the end, where no event does. */
  sentinel?: string;
}

/**
 * Makes a stream of events that come from another stream, or from polling. `read` keeps the progress up to date, and
 * must give up when the connection aborts. It is aborted if the stream is closed or fails before it is whole.
 */
export function createEventStream<Event>(
  read: (progress: Progress) => AsyncIterator<Event>,
  connection: AbortController,
): EventStream<Event> {
  const { signal } = connection;
  const progress: Progress = { text: '', usage: undefined };
  const events = read(progress);
  const done = { done: true, value: undefined } as const;
  const cutShort = () => new StreamError('The reply is not whole.', progress);
  const close = () => {
    if (!progress.isWhole) connection.abort(CLOSED);
  };

  const iterator: AsyncIterator<Event> = {
    async next() {
      if (progress.isWhole) return done;
      try {
        if (signal.aborted) throw signal.reason;
        const result = await events.next();
        if (result.done && !progress.isWhole) throw cutShort();
        return result;
      } catch (error) {
        // A signal keeps its first reason, so every later read has the same answer.
        connection.abort(error);
        if (signal.reason === CLOSED) return done;
        throw signal.reason;
      }
    },
    async return() {
      close();
      return done;
    },
  };

  return {
    [Symbol.asyncIterator]: () => iterator,
    get text() {
      return progress.text;
    },
    close,
    async final() {
      while (!(await iterator.next()).done);
      if (!progress.isWhole) throw cutShort();
      return { text: progress.text, usage: progress.usage };
    },
    toResponse: () => toResponse(iterator, () => progress.sentinel),
  };
}
