import type { ServerResponse } from 'node:http';
import type { WireResponse } from '@turnwise/domain';

// A client that takes nothing for this long is cut off. It would hold its answer's memory, and perhaps a turn.
const STALL_MS = 60_000;

/** Writes an answer. A stream goes no faster than its reader, and ends when the reader leaves or stalls. */
export async function sendResponse(
  response: ServerResponse,
  { status, headers, body, blob, chunks, stream }: WireResponse,
  stallMs = STALL_MS,
): Promise<void> {
  response.statusCode = status;
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (stream) {
    // Tells nginx not to hold events back.
    response.setHeader('x-accel-buffering', 'no');
    response.flushHeaders();
  }
  if (blob) response.setHeader('content-length', blob.size);
  if (stream && !(await writeAll(response, stream, stallMs).catch(() => cutShort(response)))) return;
  // What throws here reaches Express's error handler, which logs it and cuts the connection.
  const pieces = response.req.method === 'HEAD' ? undefined : (chunks ?? blob?.stream());
  if (pieces && !(await writeAll(response, pieces, stallMs))) return;
  response.end(body);
  if (response.writableLength > 0 && !response.destroyed) await taken(response, 'finish', stallMs);
}

/** Resolves to whether all was written. */
async function writeAll(response: ServerResponse, pieces: AsyncIterable<unknown>, stallMs: number): Promise<boolean> {
  for await (const piece of pieces) {
    if (!response.write(piece) && !response.destroyed) await taken(response, 'drain', stallMs);
    if (response.destroyed) return false;
  }
  return true;
}

/** The endpoint has logged why the stream failed. Without its proper end, a part never passes for the whole. */
function cutShort(response: ServerResponse): false {
  response.socket?.destroySoon();
  return false;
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
