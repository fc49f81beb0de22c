import type { ServerResponse } from 'node:http';
import type { WireResponse } from '@turnwise/domain';

// A client that takes nothing for this long is cut off. It would hold its answer's memory, and perhaps a turn.
const STALL_MS = 60_000;

/** Writes an answer. A stream goes no faster than its reader, and ends when the reader leaves or stalls. */
export async function sendResponse(
  response: ServerResponse,
  { status, headers, body, stream }: WireResponse,
  stallMs = STALL_MS,
): Promise<void> {
  response.statusCode = status;
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (stream) {
    // Tells nginx not to hold events back.
    response.setHeader('x-accel-buffering', 'no');
    response.flushHeaders();
    for await (const frame of stream) {
      if (!response.write(frame) && !response.destroyed) await taken(response, 'drain', stallMs);
      if (response.destroyed) return;
    }
  }
  response.end(body);
  if (response.writableLength > 0 && !response.destroyed) await taken(response, 'finish', stallMs);
}

/** A socket's timeout starts again whenever a part of what is waiting has been sent. */
function taken(response: ServerResponse, event: 'drain' | 'finish', stallMs: number): Promise<void> {
  return new Promise((resolve) => {
    const cut = () => response.destroy();
    const done = () => {
      response.off(event, done).off('close', done).off('timeout', cut);
      // After `finish`, the socket's timeout is the server's again.
      if (event === 'drain') response.setTimeout(0);
      resolve();
    };
    response.on(event, done).on('close', done).setTimeout(stallMs, cut);
  });
}
