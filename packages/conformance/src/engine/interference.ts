import { STATUS_CODES } from 'node:http';
import { isObject } from '../contract/json.ts';
import { mediaKey, responseKey } from '../contract/responses.ts';
import { fieldsOf } from '../contract/shape.ts';
import type { Exchange, InterferenceKind } from './exchange.ts';
import { hazardsIn } from './hazards.ts';

/** How the report names each kind, and what the user can do if it keeps a rule from being decided. */
export const interferences: Record<InterferenceKind, { what: string; remedy: string }> = {
  connection: {
    what: 'Connections were lost on the way to the server',
    remedy: 'Run again, or from a place with a steadier link to the server.',
  },
  gateway: {
    what: 'A gateway answered in place of the server',
    remedy: 'Check that the server and the services behind it are up, and run again.',
  },
  'rate-limit': {
    what: 'A rate limit held requests back',
    remedy: 'Lower limits.requestsPerSecond, or have the limit raised for the run.',
  },
  'request-limit': {
    what: 'A gateway turned requests away for their size or type',
    remedy: "Raise the gateway's limit, or check the server from behind it.",
  },
  firewall: {
    what: 'A firewall turned requests away',
    remedy: "Let the run through the firewall, for example with a header in the API's headers setting.",
  },
  'error-page': {
    what: "A proxy put its own page in place of the server's error answers",
    remedy: "Turn off the proxy's error pages, or check the server from behind it.",
  },
  cache: {
    what: 'A cache answered in place of the server',
    remedy: "Turn off caching for the API's routes, or check the server from behind the cache.",
  },
  outage: { what: 'The server was away for a while', remedy: 'Run again once it is steady.' },
  credential: { what: 'A credential stopped working for a while, or was renewed', remedy: 'Run again.' },
};

export const maskedErrors = {
  reason: `${interferences['error-page'].what}, so their bodies were not checked.`,
  remedy: interferences['error-page'].remedy,
};

const statuses: [InterferenceKind, (status: number) => boolean][] = [
  ['rate-limit', (status) => status === 429],
  ['request-limit', (status) => [413, 414, 415, 431, 494].includes(status)],
  // From 505 on are the codes of CDNs and load balancers, such as 520 to 530.
  ['gateway', (status) => [407, 408, 421, 425, 460, 499].includes(status) || status >= 502],
];

/** The products that stand in front of servers, as they name themselves on their pages and in their headers. */
const products =
  /nginx|openresty|cloudflare|cloudfront|akamai|fastly|varnish|squid|haproxy|envoy|traefik|awselb|apache\b|imperva|incapsula|sucuri|mod_?security|big-?ip|azure|google front ?end|default backend/i;
const roles =
  /\b(gateway|proxy|load balancer|upstream|firewall|waf|captcha|ray id|support id|request (was )?blocked)\b/i;
const challenges = /\b(captcha|ray id|support id|request (was )?(blocked|rejected)|checking your browser)\b/i;
const challengeHeaders = ['cf-mitigated', 'x-amzn-waf-action'];

/** Whether an answer has a body that is neither JSON nor a stream, where the operation documents nothing else. */
export function isPage({ operation, body, events, text, mediaType }: Exchange): boolean {
  const documented = Object.values(operation.responses).some((response) => mediaKey(response, mediaType) !== undefined);
  return body === undefined && !events && text.trim() !== '' && !documented;
}

/**
 * Tells whether an answer is not the server's own. `servers` has the `Server` headers of answers that are known to be.
 * An `error-page` still has the server's status. Every other kind says nothing about the server.
 */
export function interferenceIn(exchange: Exchange, servers: ReadonlySet<string>): InterferenceKind | undefined {
  const { operation, status, headers, failure, call, text } = exchange;
  if (failure) return failure.kind === 'connection' ? 'connection' : undefined;
  if (challengeHeaders.some((name) => name in headers)) return 'firewall';
  const page = isPage(exchange);
  const otherServer = isOtherServer(exchange, servers);
  const signed = page && (otherServer || products.test(text) || roles.test(text));

  const [kind] = statuses.find(([, applies]) => applies(status)) ?? [];
  if (kind) {
    // An empty answer could be anyone's, unless it is the very refusal that the request set out to get.
    const isOwn = text !== '' || (call.impatient && status === 429);
    return status in operation.responses && isOwn && !page && !otherServer ? undefined : kind;
  }
  if (status === 403 || status === 406) {
    const foreseen = call.about === 'credentials' || call.about?.startsWith('foreign-');
    if (!foreseen && (page || otherServer || (!isAsDocumented(exchange) && looksLikeAttack(exchange))))
      return 'firewall';
  }
  if (!signed || (status >= 300 && status < 400)) return undefined;
  return status < 300 ? 'firewall' : 'error-page';
}

export function isOtherServer({ headers }: Exchange, servers: ReadonlySet<string>): boolean {
  return servers.size > 0 && headers.server !== undefined && !servers.has(headers.server);
}

/**
 * The same for a server that is known only by its document. It may answer with any status, in text or HTML as it
 * likes, so an answer is its own unless something shows otherwise.
 */
export function genericInterferenceIn(exchange: Exchange, servers: ReadonlySet<string>): InterferenceKind | undefined {
  const { operation, status, headers, failure, call, text, body, mediaType } = exchange;
  if (failure) return failure.kind === 'connection' ? 'connection' : undefined;
  if (challengeHeaders.some((name) => name in headers)) return 'firewall';
  // Tomcat is the server itself. The rest of a long page is content, in which any word may stand.
  const words = text.slice(0, 8000).replace(/apache tomcat|org\.apache/gi, '');
  const isHtml = mediaType === 'text/html' && body === undefined && /^\s*</.test(text);
  const isNamed = products.test(words) || roles.test(words);
  // Services behind one gateway differ in their Server header, but each of them answers in JSON.
  const otherServer = isOtherServer(exchange, servers) && (body === undefined || products.test(headers.server ?? ''));
  const signed = otherServer || (isHtml && isNamed);

  const [kind] = statuses.find(([, applies]) => applies(status)) ?? [];
  if (kind === 'rate-limit') return status in operation.responses && !signed && text !== '' ? undefined : kind;
  if (kind === 'request-limit') return signed ? kind : undefined;
  if (kind) {
    const isBare = isHtml || ['', STATUS_CODES[status]].includes(text.replace(/^\d{3}/, '').trim());
    const isStated = status in operation.responses && body !== undefined;
    return signed || (!isStated && (isBare || isNamed || status >= 520)) ? kind : undefined;
  }
  if (status < 300)
    return isHtml && isPage(exchange) && (otherServer || challenges.test(words)) ? 'firewall' : undefined;
  if (!signed || status < 400) return undefined;
  const isStranger = call.credentials !== undefined || call.about === 'credentials' || (call.tenant ?? 0) > 0;
  if ((status === 403 || status === 406) && !isStranger) return 'firewall';
  // A page hides something only where the document promises a body.
  const response = operation.responses[responseKey(operation, status, false) ?? ''];
  return response?.content && isPage(exchange) && !isStranger ? 'error-page' : undefined;
}

/** Whether the operation documents an answer's status, and the body has any of the fields that go with it. */
function isAsDocumented({ operation, status, body }: Exchange): boolean {
  const response = operation.responses[status];
  const fields = fieldsOf(response?.content?.['application/json']?.schema);
  return response !== undefined && (fields.length === 0 || !isObject(body) || fields.some(({ name }) => name in body));
}

/** Whether a request holds what the rules of firewalls look for. */
export function looksLikeAttack({ call }: Exchange): boolean {
  return hazardsIn(call).some(({ kind }) => ['markup', 'control-characters', 'special-keys', 'url'].includes(kind));
}

/** Whether a cache says that it answered without asking the server. */
export function isFromCache({ headers }: Exchange): boolean {
  const told = ['x-cache', 'cf-cache-status', 'x-cache-status', 'cache-status'].map((name) => headers[name] ?? '');
  return Number(headers.age) > 0 || told.some((text) => /\b(hit|stale|updating)\b/i.test(text));
}

/** Whether an answer is of a kind that something in between gives too, though nothing shows that it did. */
export function isAnonymous(exchange: Exchange): boolean {
  const { failure, status, body, events, text, own } = exchange;
  if (own) return false;
  if (failure || (status >= 300 && status < 400) || [401, 403, 404].includes(status)) return true;
  return body === undefined && !events && (text !== '' || status >= 400);
}
