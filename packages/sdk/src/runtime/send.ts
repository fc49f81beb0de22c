import type { Call } from '../core/call.ts';
import { SHORTEST_SECRET } from '../core/redact.ts';
import { request } from '../core/send-attempt.ts';
import type { Credential } from './credentials.ts';
import { joinFields } from './styles.ts';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const SECRET_HEADER = /auth|key|token|secret/i;

/** Sends one attempt with its credentials. A header that the caller set takes the place of a credential's. */
export async function send(call: Call, init: RequestInit, credentials: Credential[]): Promise<Response> {
  const headers = { ...(init.headers as Record<string, string>) };
  // The core has put an empty bearer token there, unless the caller set the header.
  if (call.settings.headers.authorization === undefined) delete headers.authorization;
  let url = call.url;
  for (const { in: where, name, value } of credentials) {
    if (where === 'header') headers[name.toLowerCase()] ??= value;
    else if (where === 'cookie') headers.cookie = [headers.cookie, `${name}=${value}`].filter(Boolean).join('; ');
    else url += (url.includes('?') ? '&' : '?') + joinFields({ [name]: value }, undefined, '&');
  }

  const inHeaders = credentials.filter((one) => one.in === 'header').map(({ name }) => name.toLowerCase());
  const secretNames = [...new Set([...inHeaders, ...Object.keys(headers).filter((name) => SECRET_HEADER.test(name))])];
  call.token = [...credentials.flatMap((one) => one.secrets), ...secretNames.map((name) => headers[name] ?? '')]
    .map((secret) => secret.replace(/^(Bearer|Basic|token) +/i, ''))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .join('\n');

  // On a redirect to another origin, fetch leaves Authorization behind, but would take an API key along.
  if (init.redirect !== 'follow' || secretNames.every((name) => name === 'authorization')) {
    return request({ ...call, url }, { ...init, headers });
  }
  for (let count = 0; ; count++) {
    const response = await request({ ...call, url }, { ...init, headers: { ...headers }, redirect: 'manual' });
    const location = REDIRECTS.includes(response.status) && response.headers.get('location');
    if (!location || count === MAX_REDIRECTS || !/^(https?:|[^:]*$|[/?.])/i.test(location)) return response;
    await response.body?.cancel();
    const next = new URL(location, url);
    if (next.origin !== new URL(url).origin) for (const name of [...secretNames, 'cookie']) delete headers[name];
    url = next.href;
  }
}
