import { type AnyApi, type Ids, joinRest, type Model, type Route, type WireResponse } from '@turnwise/domain';
import { eventIn } from '../core/event-stream.ts';
import { isJson } from './json.ts';
import type { Json, Variation } from './variation.ts';

type Handler = AnyApi['handlers'][string];
type Frames = NonNullable<WireResponse['stream']>;

/** An API with a set of variations applied. With none, each method gives back what it is given. */
export class Varied {
  readonly names: string[];
  readonly api: AnyApi;
  readonly #variations: Variation[];

  constructor(api: AnyApi, variations: Variation[]) {
    this.#variations = variations;
    this.names = variations.map(({ name }) => name);
    this.api = variations.reduce(withVariation, api);
  }

  ids(original: Ids): Ids {
    return this.#fold(original, (ids, variation) => variation.ids && { ...ids, ...variation.ids(ids) });
  }

  model(original: Model): Model {
    return this.#fold(original, (model, { word }) => word && inPieces(model, word));
  }

  requestBody({ operation }: Route, sent: Uint8Array): Uint8Array {
    return this.#fold(sent, (bytes, { requestBodies }) => {
      const change = requestBodies?.[operation];
      const body = change && jsonIn(bytes);
      return change && isJson(body) ? new TextEncoder().encode(JSON.stringify(change(body))) : undefined;
    });
  }

  answer(route: Route, answer: WireResponse): WireResponse {
    if (this.names.length === 0) return answer;
    const { status, headers, body, stream } = answer;
    if (stream) return { ...answer, stream: this.#events(stream) };
    if (body === undefined || !headers['content-type']?.includes('json')) return answer;
    const varied = this.#fold<{ status: number; body?: unknown }>(
      { status, body: JSON.parse(body) },
      (now, variation) =>
        status >= 400
          ? variation.refused?.(now)
          : variation.body && { status, body: variation.body(now.body, route, status) },
    );
    return { ...answer, status: varied.status, body: JSON.stringify(varied.body) };
  }

  frame(original: string): string {
    return this.#fold(original, (frame, variation) => variation.frame?.(frame));
  }

  webhook<Body extends Json>(original: Body): Body {
    return this.#fold<Json>(original, (body, variation) => variation.webhook?.(body)) as Body;
  }

  async *#events(frames: Frames): Frames {
    for await (const frame of frames) {
      const original = eventIn(frame);
      if (!isJson(original)) yield frame;
      else {
        const events = this.#fold([original], (all, { event }) => event && all.flatMap((one) => event(one)));
        for (const event of events) yield `data: ${JSON.stringify(event)}\n\n`;
      }
    }
  }

  /** Passes a value through each variation. One that has nothing to say gives `undefined`. */
  #fold<T>(original: T, change: (value: T, variation: Variation) => T | undefined): T {
    return this.#variations.reduce((value, variation) => change(value, variation) ?? value, original);
  }
}

function withVariation(api: AnyApi, { handlers, everyHandler, authenticate, refusal }: Variation): AnyApi {
  const wrapped = Object.entries(api.handlers).map(([operation, handler]): [string, Handler] => {
    const around = handlers?.[operation] ?? everyHandler;
    if (!around) return [operation, handler];
    return [
      operation,
      (input, context) =>
        around(input, async (changed = input) => (await joinRest(await handler(changed, context))) as never, context),
    ];
  });
  const { dialect } = api;
  return {
    ...api,
    handlers: Object.fromEntries(wrapped),
    ...(authenticate && { authenticate: (context) => authenticate(context, async (seen) => api.authenticate(seen)) }),
    ...(refusal && { dialect: { ...dialect, refuse: (cause, route) => dialect.refuse(refusal(cause), route) } }),
  };
}

const inPieces = (model: Model, split: (word: string) => string[]): Model => ({
  async *answer(request) {
    for await (const event of model.answer(request)) {
      if (event.type === 'text') yield* split(event.text).map((text) => ({ ...event, text }));
      else yield event;
    }
  },
});

/** A body that cannot be read is left for the endpoint to refuse. */
function jsonIn(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    return undefined;
  }
}
