import type { OAuthClient } from '../config/token-source.ts';
import { parseJson, valueAt } from '../contract/json.ts';
import { type Received, receive } from '../http/receive.ts';
import type { Transport } from '../http/transport.ts';

/** Gets a token by the client credentials grant of OAuth 2 (RFC 6749, section 4.4). */
export async function tokenFromOAuth(client: OAuthClient, transport: Transport, timeoutMs: number): Promise<string> {
  const { tokenUrl: url, clientId, clientSecret, scope, parameters } = client;
  const ask = (headers: Record<string, string>, fields: Record<string, string>): Promise<Received> => {
    const form = { grant_type: 'client_credentials', ...(scope && { scope }), ...parameters, ...fields };
    const request = {
      method: 'POST',
      url,
      headers: { 'user-agent': 'turnwise', accept: 'application/json', 'content-type': formType, ...headers },
      body: new URLSearchParams(form).toString(),
    };
    return receive(transport, request, { timeoutMs, bytes: 1024 * 1024, signal: new AbortController().signal });
  };

  const basic = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);
  let answer = await ask({ authorization: `Basic ${basic}` }, {});
  // The standard makes every server take the header, but some know a client only by the form.
  if ([400, 401, 403].includes(answer.status))
    answer = await ask({}, { client_id: clientId, client_secret: clientSecret });

  const { failure, status, text } = answer;
  if (failure) throw new Error(`the token endpoint could not be reached: ${failure.message}`);
  const body = parseJson(text) ?? Object.fromEntries(new URLSearchParams(text));
  const [token, code] = [valueAt(body, ['access_token']), valueAt(body, ['error'])];
  if (status < 300 && typeof token === 'string') return token;
  // Only the error's code is told. Its description may repeat what was sent.
  const told = typeof code === 'string' && /^[a-z_]{1,40}$/.test(code) ? ` (${code})` : '';
  throw new Error(`the token endpoint answered ${status}${told}${status < 300 ? ' with no access_token' : ''}`);
}

const formType = 'application/x-www-form-urlencoded';
