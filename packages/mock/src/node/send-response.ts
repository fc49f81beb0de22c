import type { ServerResponse } from 'node:http';

/** Sends each chunk as it comes. A network error, or a body that breaks, cuts the connection. */
export async function sendResponse(
  outgoing: ServerResponse,
  response: Response,
  extraHeaders: Record<string, string>,
): Promise<void> {
  if (response.type === 'error') return void outgoing.destroy();
  outgoing.statusCode = response.status;
  for (const [name, value] of [...response.headers, ...Object.entries(extraHeaders)])
    outgoing.appendHeader(name, value);
  if (!response.body) return void outgoing.end();

  // A caller has the status of a stream before its first event, which a test may be holding.
  if (response.headers.get('content-type')?.startsWith('text/event-stream')) outgoing.flushHeaders();
  const reader = response.body.getReader();
  outgoing.once('close', () => reader.cancel().catch(() => {}));
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      // Waiting for each write means that a cut loses nothing that was sent before it.
      await new Promise((written) => outgoing.write(read.value, written));
    }
    outgoing.end();
  } catch {
    outgoing.destroy();
  }
}
