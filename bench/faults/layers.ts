import type { Layer, Loose, Reply, Request } from './fault.ts';

const applies = (operations: string | string[], request: Request): boolean =>
  [operations].flat().includes(request.operation);

/** A layer for some operations only. */
export function on(operations: string | string[], layer: Layer): Layer {
  return (request, next) => (applies(operations, request) ? layer(request, next) : next());
}

/** Changes a request in place before the server sees it. One with no JSON object for a body passes, if it takes one. */
export function before(operations: string | string[], change: (request: Request) => unknown): Layer {
  return on(operations, (request, next) => {
    const malformed =
      request.text !== '' && (typeof request.body !== 'object' || request.body === null || Array.isArray(request.body));
    if (!malformed && (request.text !== '' || !request.headers['content-type'])) change(request);
    return next(request);
  });
}

/** Changes a successful JSON answer in place. */
export function after(
  operations: string | string[],
  change: (body: Loose, request: Request, reply: Reply) => unknown,
): Layer {
  return on(operations, async (request, next) => {
    const reply = await next();
    if (reply.status < 300 && reply.body !== undefined) await change(reply.body, request, reply);
    return reply;
  });
}

/** Changes the events of a stream. */
export function streamed(
  operations: string | string[],
  change: (events: AsyncIterable<string> | Iterable<string>, request: Request) => AsyncIterable<string>,
): Layer {
  return on(operations, async (request, next) => {
    const reply = await next();
    return reply.events ? { ...reply, events: change(reply.events, request) } : reply;
  });
}

/**
 * Lets a request through if the layer trips over its shape. Otherwise the connection would be reset, and a tool would
 * get the credit for a fault that it had not seen.
 */
export function forgiving(layer: Layer | undefined): Layer | undefined {
  if (!layer) return undefined;
  return async (request, next) => {
    const original = structuredClone(request);
    let reply: Promise<Reply> | undefined;
    try {
      return await layer(request, (sent = request) => {
        const answer = next(sent);
        if (sent.operation === original.operation) reply = answer;
        return answer;
      });
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      return reply ?? next(original);
    }
  };
}

/** Layers in a row. The first is nearest to the client. */
export function chain(...layers: (Layer | undefined)[]): Layer {
  const [first, ...rest] = layers.filter((layer) => layer !== undefined);
  if (!first) return (request, next) => next(request);
  const inner = chain(...rest);
  return (request, next) => first(request, (changed = request) => inner(changed, (last = changed) => next(last)));
}
