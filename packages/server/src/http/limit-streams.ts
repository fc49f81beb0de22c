import { type AnyApi, Refusal } from '@turnwise/domain';
import type { Traffic } from './traffic.ts';

type Handler = AnyApi['handlers'][string];

/** The same API, but a request for one stream too many is refused before its turn begins. */
export function limitStreams(api: AnyApi, traffic: Traffic, maxStreams: number): AnyApi {
  async function* counted(events: AsyncIterable<unknown>): AsyncGenerator<unknown> {
    try {
      yield* events;
    } finally {
      traffic.streams--;
    }
  }

  const limited =
    (handler: Handler): Handler =>
    async (input, context) => {
      if (!asksForStream(input)) return handler(input, context);
      if (traffic.streams >= maxStreams) {
        const message = `The server has ${maxStreams} streams open, which is its limit. Try again shortly, or do not stream.`;
        throw new Refusal(503, message, { headers: { 'retry-after': '1' } });
      }
      traffic.streams++;
      let events: AsyncIterable<unknown> | undefined;
      try {
        const reply = await handler(input, context);
        events = reply.events && counted(reply.events);
        return { ...reply, events };
      } finally {
        if (!events) traffic.streams--;
      }
    };

  const handlers = { ...api.handlers };
  for (const { operation, responses } of api.routes) {
    const handler = handlers[operation];
    if (handler && Object.values(responses).some(({ events }) => events)) handlers[operation] = limited(handler);
  }
  return { ...api, handlers };
}

const asksForStream = (input: unknown): boolean => (input as { body?: { stream?: unknown } }).body?.stream === true;
