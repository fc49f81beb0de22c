import { matchRoute, type Route } from '@turnwise/domain';

/** A request for one operation. */
export interface Match {
  route: Route;
  params: Record<string, string>;
  search: string;
}

/** `allow` has the methods that the path takes: none, if it is not the API's. */
export type Matcher = (request: Request) => Match | { route?: undefined; allow: string[] };

const ELSEWHERE = { allow: [] };

/** Routes as the server does. MSW asks each handler in turn about one request, so the last answer is kept. */
export function createMatcher(baseUrl: string, routes: readonly Route[]): Matcher {
  const prefix = `${baseUrl}/`;
  let lastRequest: Request | undefined;
  let lastMatch: ReturnType<Matcher> = ELSEWHERE;

  function match({ url, method }: Request): ReturnType<Matcher> {
    if (!url.startsWith(prefix)) return ELSEWHERE;
    const [, path = '', search = ''] = /^([^?#]*)([^#]*)/.exec(url.slice(baseUrl.length)) ?? [];
    const found = matchRoute(routes, method === 'HEAD' ? 'GET' : method, path);
    return found.route ? { ...found, search } : found;
  }

  return (request) => {
    if (request !== lastRequest) [lastRequest, lastMatch] = [request, match(request)];
    return lastMatch;
  };
}
