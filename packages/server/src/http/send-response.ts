import type { ServerResponse } from 'node:http';
import type { WireResponse } from '@turnwise/domain';

/** Writes an answer. A stream goes no faster than its reader, and ends when the reader leaves. */
export async function sendResponse(response: ServerResponse, { status, headers, body, stream }: WireResponse) {
  response.statusCode = status;
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (!stream) return void response.end(body);

  // Tells nginx not to hold events back.
  response.setHeader('x-accel-buffering', 'no');
  response.flushHeaders();
  for await (const frame of stream) {
    if (!response.write(frame) && !response.destroyed) await drained(response);
    if (response.destroyed) return;
  }
  response.end();
}

function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });
}
