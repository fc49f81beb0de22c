import { type Clock, sleep } from '@turnwise/domain';
import * as msw from 'msw';
import type { StreamGate } from './held-stream.ts';

export interface Delivery {
  /** Aborted when either side ends the stream early, which stops the turn. */
  connection: AbortController;
  clock: Clock;
  eventDelayMs: number;
  gate: StreamGate | undefined;
  dropAfter: number | undefined;
  /** Gives the text to send for a frame, once that may be sent. */
  prepare(frame: string): Promise<string>;
  /** Receives each event that is sent. */
  sent: unknown[];
  onEnd(): void;
}

type Frames = AsyncGenerator<string, void>;

const DROPPED = new Error('The mock dropped the stream.');
// MSW 3, which added this export, answers through a socket and sends the headers only with the first chunk.
const IS_THROUGH_SOCKET = 'isPassthroughResponse' in msw;

/** Without chunks, a socket that is cut would look like the end of the stream. */
export const STREAM_HEADERS: Record<string, string> = IS_THROUGH_SOCKET ? { 'transfer-encoding': 'chunked' } : {};

/**
 * A response body with one chunk for each event. Like a socket with room in its buffer, it does not wait for its
 * reader: MSW keeps an unread copy of each response, so a reader's `cancel()` may never arrive here.
 */
export function eventStream(frames: Frames, delivery: Delivery): ReadableStream<Uint8Array> {
  const { connection, gate } = delivery;
  const { signal } = connection;
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        const encoder = new TextEncoder();
        if (IS_THROUGH_SOCKET) controller.enqueue(new Uint8Array());
        const cutShort = () => {
          gate?.close();
          // An error discards what is queued, so a drop waits for `pull`. MSW's copy reads one chunk ahead.
          if (signal.reason === DROPPED) controller.enqueue(new Uint8Array());
          else controller.error(signal.reason);
        };
        signal.addEventListener('abort', cutShort);
        if (signal.aborted) cutShort();
        void pump(frames, delivery, (frame) => controller.enqueue(encoder.encode(frame)))
          .then(() => signal.aborted || controller.close())
          .catch((error) => controller.error(error))
          .finally(() => {
            signal.removeEventListener('abort', cutShort);
            gate?.close();
            delivery.onEnd();
          });
      },
      pull(controller) {
        // The words of Node's fetch for a broken connection.
        if (signal.reason === DROPPED) controller.error(new TypeError('terminated', { cause: DROPPED }));
      },
      cancel: (reason) => connection.abort(reason),
    },
    { highWaterMark: 0 },
  );
}

async function pump(frames: Frames, delivery: Delivery, write: (frame: string) => void): Promise<void> {
  const { connection, clock, eventDelayMs, gate, dropAfter, sent } = delivery;
  for await (const frame of frames) {
    const event = eventIn(frame);
    const text = await delivery.prepare(frame);
    const isHeld = gate !== undefined && event !== undefined;
    const order = isHeld ? await gate.take() : undefined;
    if (!gate && sent.length > 0) await sleep(clock, eventDelayMs, connection.signal).catch(() => {});
    if (order?.drop || sent.length === dropAfter) connection.abort(DROPPED);
    if (connection.signal.aborted) return order?.done();
    write(text);
    if (event !== undefined) sent.push(event);
    order?.done(event);
  }
}

/** A frame that only ends the stream, such as `[DONE]`, holds no event. */
export function eventIn(frame: string): unknown {
  const data = frame.slice('data: '.length);
  return data.startsWith('{') ? JSON.parse(data) : undefined;
}
