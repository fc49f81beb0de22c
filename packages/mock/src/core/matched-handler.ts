import { HttpHandler, type RequestHandlerOptions } from 'msw';

interface Target {
  /** For MSW's own lists and logs. */
  method: string | RegExp;
  url: string;
  matches(request: Request): boolean;
}

const NO_MATCH = Promise.resolve(null);

/**
 * An MSW handler that matches by the route table. MSW's own matching would take the colon in `title:generate` for a
 * parameter, and it compiles a pattern and reads the cookies for every handler that a request passes.
 */
export class MatchedHandler extends HttpHandler {
  readonly #matches: Target['matches'];

  constructor(target: Target, respond: (request: Request) => Promise<Response>, options?: RequestHandlerOptions) {
    super(target.method, target.url, ({ request }) => respond(request), options);
    this.#matches = target.matches;
  }

  override run(args: Parameters<HttpHandler['run']>[0]): ReturnType<HttpHandler['run']> {
    return this.#matches(args.request) ? super.run(args) : NO_MATCH;
  }

  override async parse({ request }: { request: Request }): ReturnType<HttpHandler['parse']> {
    return { match: { matches: this.#matches(request), params: {} }, cookies: {} };
  }

  override async predicate({ parsedResult }: Parameters<HttpHandler['predicate']>[0]): Promise<boolean> {
    return parsedResult.match.matches;
  }

  /** In a browser MSW reads each response for the console, and a dropped stream would be an unhandled rejection. */
  override log(args: Parameters<HttpHandler['log']>[0]): Promise<void> {
    return super.log(args).catch(() => {});
  }
}
