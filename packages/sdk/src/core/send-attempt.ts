import { ConnectionError } from '../errors/connection-error.ts';
import type { Call } from './call.ts';
import type { Attempt } from './hooks.ts';
import { readAnswer } from './read-answer.ts';
import { readText } from './read-text.ts';
import { redact, redactFailure } from './redact.ts';

export interface Outcome {
  data: unknown;
  response: Response;
}

/** Sends one request and reads its answer: all of it, or for a stream only the headers. */
export async function sendAttempt(call: Call, attempt: Attempt, connection: AbortController): Promise<Outcome> {
  const { client, operation } = call;
  const { hooks, dialect } = client;
  if (hooks?.onRequest) await hooks.onRequest(attempt);

  const given = call.settings.headers.authorization;
  const token = given?.replace(/^\S+ +/, '') ?? client.tokens[operation.scheme]?.() ?? '';
  call.token = typeof token === 'string' ? token : await token;
  // The deadline may have passed while a hook or the token function was at work.
  if (connection.signal.aborted) throw connection.signal.reason;

  const started = hooks?.onResponse ? performance.now() : 0;
  const init: RequestInit = {
    method: operation.method,
    headers: { authorization: given ?? `Bearer ${call.token}`, ...attempt.headers },
    body: call.body,
    // Following a 301 or a 302 would turn a POST into a GET, and pass its answer off as the result.
    redirect: operation.method === 'GET' ? 'follow' : 'manual',
    signal: connection.signal,
  };
  const response = await (dialect.send ?? request)(call, init);
  call.about.requestId = readRequestId(response.headers, call.token);
  if (hooks?.onResponse) await hooks.onResponse(attempt, response, performance.now() - started);

  if (dialect.read && response.ok) return { data: await dialect.read(call, response, connection), response };
  if (call.streaming && response.ok && !/json|html/i.test(response.headers.get('content-type') ?? '')) {
    return { data: dialect.openStream?.(call, response, connection), response };
  }
  let text = '';
  try {
    text = await readText(response);
  } catch (failure) {
    // Where the status tells the outcome, it is worth more than news of the body.
    if (response.ok && operation.returns !== 'nothing') throw connectionError(call, 'lost its connection to', failure);
  }
  return { data: readAnswer(call, response, text), response };
}

export async function request(call: Call, init: RequestInit): Promise<Response> {
  // Looked up late, so that a mock installed after the client was made still sees its calls.
  const send = call.client.fetch ?? fetch;
  try {
    return await send(call.url, init);
  } catch (failure) {
    // Under jsdom, Node's fetch refuses the global AbortSignal before it sends anything. The deadline holds without.
    if (init.signal && /instance of AbortSignal/.test(String(failure))) return request(call, { ...init, signal: null });
    throw connectionError(call, 'got no answer from', failure);
  }
}

/** No vendor documents a header for it. These are what their frameworks and gateways send. */
function readRequestId(headers: Headers, token: string): string | undefined {
  const id = headers.get('x-request-id') ?? headers.get('request-id') ?? headers.get('x-correlation-id');
  return id ? redact(id, token) : undefined;
}

export function connectionError(
  { operation: { id }, client, token, about }: Call,
  what: string,
  failure: unknown,
): ConnectionError {
  const { words, cause } = redactFailure(failure, token);
  return new ConnectionError(`${id} ${what} ${client.baseUrl} (${words}).`, { ...about, cause });
}
