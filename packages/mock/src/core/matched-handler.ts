import { HttpHandler, type RequestHandlerOptions } from 'msw';

interface Target {
  /** For MSW's own lists and logs. */
  method: string | RegExp;
  url: string;
  matches(request: Request): boolean;
}

type Respond = (request: Request) => Promise<Response>;

const NO_MATCH = Promise.resolve(null);

/**
 * An MSW handler that matches by the route table. MSW's own matching would take the colon in `title:generate` for a
 * parameter. It also compiles a pattern and reads the cookies for every handler that a request passes.
 */
export class MatchedHandler extends HttpHandler {
  readonly #matches: Target['matches'];
  readonly #respond: Respond;
  readonly #once: boolean;

  constructor(target: Target, respond: Respond, options?: RequestHandlerOptions) {
    super(target.method, target.url, ({ request }) => respond(request), options);
    this.#matches = target.matches;
    this.#respond = respond;
    this.#once = options?.once ?? false;
  }

  // MSW's own `run` copies the request and prepares for generators, which costs as much as a read of the store.
  override run({ request, requestId }: Parameters<HttpHandler['run']>[0]): ReturnType<HttpHandler['run']> {
    if (!this.#matches(request) || (this.#once && this.isUsed)) return NO_MATCH;
    this.isUsed = true;
    return this.#respond(request).then((response) => ({ handler: this, request, requestId, response }));
  }

  override async test({ request }: { request: Request }): Promise<boolean> {
    return this.#matches(request);
  }

  /** In a browser MSW reads each response for the console, and a dropped stream would be an unhandled rejection. */
  override log(args: Parameters<HttpHandler['log']>[0]): Promise<void> {
    return super.log(args).catch(() => {});
  }
}
