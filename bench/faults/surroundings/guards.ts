import { bytesOf, htmlPage, jsonPage } from './responses.ts';
import type { RawRequest, RawResponse, Surrounding } from './surrounding.ts';

const BODY_LIMIT = 16 * 1024;
const URL_LIMIT = 2048;

const attackPatterns = [
  /<\s*(script|img|svg|iframe)\b|javascript:|\bon(error|load)\s*=/i,
  /\b(drop\s+table|union\s+select|delete\s+from)\b|'\s*(or|and)\s|'\s*(;|--)/i,
  /\.\.\/|\$\{|\{\{|\\u0000|%00/,
];

const looksLikeAttack = ({ url, body }: RawRequest): boolean => {
  const text = `${url} ${[...new URLSearchParams(url.split('?')[1]).values()].join(' ')} ${body}`;
  return attackPatterns.some((pattern) => pattern.test(text));
};

function refusing(refuses: (request: RawRequest) => boolean, page: RawResponse): Surrounding['hop'] {
  return (site) => async (request, next) => {
    if (!refuses(request)) return next();
    site.acted();
    return page;
  };
}

export const guards: Surrounding[] = [
  {
    id: 'firewall',
    does: 'A firewall answers 403 with a page to whatever looks like script, SQL, a template or a path traversal.',
    lossless: false,
    hop: refusing(looksLikeAttack, htmlPage(403, { server: 'awselb/2.0' })),
  },
  {
    id: 'firewall-json',
    does: 'The same firewall is part of an API gateway, which answers 403 as JSON and marks its own errors with a header.',
    lossless: false,
    hop: refusing(
      looksLikeAttack,
      jsonPage(403, { 'x-amzn-errortype': 'ForbiddenException' }, { message: 'Forbidden' }),
    ),
  },
  {
    id: 'url-filter',
    does: `The proxy answers 400 with a page to an encoded slash or NUL in a path, and to a URL of over ${URL_LIMIT} bytes.`,
    lossless: false,
    hop: refusing(
      ({ url }) => url.length > URL_LIMIT || /^[^?]*%(2f|00)/i.test(url),
      htmlPage(400, { server: 'nginx' }),
    ),
  },
  {
    id: 'body-limit',
    does: `The proxy answers 413 with a page to a body of more than ${BODY_LIMIT} bytes.`,
    lossless: false,
    hop: refusing(({ body }) => body.length > BODY_LIMIT, htmlPage(413, { server: 'nginx' })),
  },
  {
    id: 'login-redirect',
    does: 'Unless Accept asks for JSON, the framework redirects: to a login page for a 401, and back for a 422.',
    lossless: true,
    hop: (site) => async (request, next) => {
      if (request.url === '/login') return htmlPage(200, {}, 'Sign in');
      const response = await next();
      if (response.status !== 401 && response.status !== 422) return response;
      site.acted();
      if (/[/+]json/.test(request.headers.accept ?? '')) return response;
      await bytesOf(response);
      return htmlPage(302, { location: response.status === 401 ? '/login' : '/' });
    },
  },
];
