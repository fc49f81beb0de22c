import { sometimes } from './link.ts';
import { bytesOf, htmlPage, jsonPage, whole } from './responses.ts';
import type { Hop, RawResponse, Site, Surrounding } from './surrounding.ts';

const RESTART_AT = 150;
const RESTART_MS = 1500;

/** A failure, and whether the server had the request by then. */
type Failure = [response: RawResponse, reached: boolean];

function failing(failures: Failure[]): (site: Site) => Hop {
  return sometimes(0.02, ({ random }) => async (_, next) => {
    const [response, reached] = failures[Math.floor(random() * failures.length)] as Failure;
    if (reached) await bytesOf(await next());
    return response;
  });
}

/** Gives one answer to every request for a while, in the middle of the run. */
function outage(response: RawResponse): (site: Site) => Hop {
  return (site) => {
    let requests = 0;
    let backAt = 0;
    return async (_, next) => {
      if (++requests === RESTART_AT) backAt = Date.now() + RESTART_MS;
      if (Date.now() >= backAt) return next();
      site.acted();
      return response;
    };
  };
}

const nginx = { server: 'nginx' };
const cloudflare = { server: 'cloudflare', 'cf-ray': '8f1c2a7be90d41c7-AMS' };

export const gateways: Surrounding[] = [
  {
    id: 'gateway-pages',
    does: "2 of 100 requests get a proxy's 502, 503 or 504 page, some of them after the server has acted.",
    lossless: false,
    hop: failing([
      [htmlPage(502, nginx), false],
      [htmlPage(502, nginx), true],
      [htmlPage(503, nginx), false],
      [htmlPage(504, nginx), true],
    ]),
  },
  {
    id: 'gateway-json',
    does: "2 of 100 requests get an API gateway's 502, 503 or 504 as JSON, with no header that names the gateway.",
    lossless: false,
    hop: failing([
      [jsonPage(502, {}, { message: 'Bad Gateway' }), true],
      [jsonPage(503, {}, { message: 'Service Unavailable' }), false],
      [jsonPage(504, {}, { message: 'Gateway Timeout' }), true],
    ]),
  },
  {
    id: 'cdn-52x',
    does: "2 of 100 requests get a CDN's page with a status from 520 to 524.",
    lossless: false,
    hop: failing([
      [htmlPage(520, cloudflare, 'Unknown error'), true],
      [htmlPage(521, cloudflare, 'Origin down'), false],
      [htmlPage(522, cloudflare, 'No connection'), false],
      [htmlPage(523, cloudflare, 'Origin unreachable'), false],
      [htmlPage(524, cloudflare, 'Origin too slow'), true],
    ]),
  },
  {
    id: 'dead-node',
    does: 'A load balancer sends every fourth request to a dead node, until a health check drops it after 25 of them.',
    lossless: false,
    hop(site) {
      let requests = 0;
      return async (_, next) => {
        const since = ++requests - RESTART_AT;
        if (since < 0 || since >= 100 || since % 4 !== 0) return next();
        site.acted();
        const text = 'upstream connect error or disconnect/reset before headers';
        return whole(503, { server: 'envoy', 'content-type': 'text/plain' }, text);
      };
    },
  },
  {
    id: 'proxy-repeats',
    does: 'A proxy loses the answer to 2 of 100 PUTs and DELETEs, sends each again, and passes on the second answer.',
    lossless: false,
    hop: (site) => async (request, next) => {
      if (!['PUT', 'DELETE'].includes(request.method) || site.random() >= 0.02) return next();
      site.acted();
      await bytesOf(await next());
      return next();
    },
  },
  {
    id: 'error-pages',
    does: 'The proxy puts its own page in place of the body of every answer of 400 and above.',
    lossless: false,
    hop: (site) => async (_, next) => {
      const response = await next();
      if (response.status < 400) return response;
      site.acted();
      await bytesOf(response);
      return htmlPage(response.status, nginx);
    },
  },
  {
    id: 'restart-refused',
    does: `At request ${RESTART_AT}, connections are dropped and then refused for ${RESTART_MS} ms. The data is kept.`,
    lossless: false,
    hop(site) {
      let requests = 0;
      return async (_, next) => {
        if (++requests !== RESTART_AT) return next();
        site.acted();
        site.goDown(RESTART_MS);
        throw new Error('The server is restarting.');
      };
    },
  },
  {
    id: 'restart-503',
    does: `From request ${RESTART_AT}, a load balancer answers 503 for ${RESTART_MS} ms. The data is kept.`,
    lossless: false,
    hop: outage(htmlPage(503, { server: 'awselb/2.0' })),
  },
  {
    id: 'maintenance-page',
    does: `From request ${RESTART_AT}, a proxy answers everything with 200 and a page for ${RESTART_MS} ms.`,
    lossless: false,
    hop: outage(htmlPage(200, nginx, 'Back in a moment')),
  },
  {
    id: 'route-dropped',
    does: `From request ${RESTART_AT}, an ingress has no route for ${RESTART_MS} ms, and answers 404 in plain text.`,
    lossless: false,
    hop: outage(whole(404, { 'content-type': 'text/plain; charset=utf-8' }, '404 page not found\n')),
  },
];
