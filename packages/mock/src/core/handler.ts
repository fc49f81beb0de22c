import { type HttpHandler, http, type RequestHandlerOptions } from 'msw';

/** Answers the requests that it takes. */
export interface Responder {
  takes(request: Request): boolean;
  respond(request: Request): Promise<Response>;
}

/**
 * One MSW handler for all of `responders`. It matches by the route table, as the server does. MSW parses the URL and
 * the cookies for each handler that a request passes, so a handler for each operation would cost more than the answer.
 */
export function handlerFor(responders: Responder[], options?: RequestHandlerOptions): HttpHandler {
  const responderOf = (request: Request) => responders.find(({ takes }) => takes(request));
  return http.all(
    ({ request }) => responderOf(request) !== undefined,
    ({ request }) => responderOf(request)?.respond(request),
    options,
  );
}
