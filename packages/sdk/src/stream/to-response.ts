/**
 * Events as a response of server-sent events. An event is read only when the response is, so a slow browser slows the
 * vendor down, and one that leaves closes the vendor's connection. `lastData` gives the sentinel of a whole reply.
 */
export function toResponse(events: AsyncIterator<unknown>, lastData?: () => string | false | undefined): Response {
  const utf8 = new TextEncoder();
  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(controller) {
      const send = (data: string) => controller.enqueue(utf8.encode(`data: ${data}\n\n`));
      try {
        const { done, value } = await events.next();
        if (!done) return send(JSON.stringify(value));
        const data = lastData?.();
        if (data) send(data);
      } catch (error) {
        send(JSON.stringify({ type: 'error', error: (error as Error).message ?? error }));
      }
      controller.close();
    },
    cancel: () => void events.return?.(),
  };
  return new Response(new ReadableStream(source, { highWaterMark: 0 }), {
    // The last two keep compression middleware and nginx from holding events back.
    headers: {
      'content-type': 'text/event-stream',
      'cache-control': 'no-cache, no-transform',
      'x-accel-buffering': 'no',
    },
  });
}
