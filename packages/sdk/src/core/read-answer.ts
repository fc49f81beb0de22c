import { ApiError } from '../errors/api-error.ts';
import { ContractError } from '../errors/contract-error.ts';
import { serverWords } from '../errors/server-words.ts';
import type { Call } from './call.ts';
import { isRecord, tryJson } from './json.ts';
import { redact } from './redact.ts';

/** The result in a whole response. Throws for a failure, and for what cannot be the API's answer. */
export function readAnswer(call: Call, response: Response, text: string): unknown {
  const { returns } = call.operation;
  const body = tryJson(text) ?? text;
  if (!response.ok) throw apiError(call, response, body);

  if (returns === 'any' ? typeof body !== 'object' : returns) {
    // A login page comes with a 200, and must not pass for a queued phone call.
    if (/^\s*<(!doctype|html)/i.test(text)) throw wrongAnswer(call, response, body, 'an answer from the API');
    return returns === 'text' || (returns === 'any' && text) ? text : undefined;
  }
  if (call.streaming || typeof body !== 'object') {
    throw wrongAnswer(call, response, body, call.streaming ? 'an event stream' : 'a JSON result');
  }

  const { unwrap } = call.client.dialect;
  const data = unwrap ? unwrap(call, response, body) : body;
  // An envelope is allowed to come without data.
  if (data !== undefined) call.client.validator?.check(call.operation.id, 'result', data, call.token);
  return data;
}

export function apiError(
  { client: { dialect }, operation: { id }, token, about }: Call,
  response: Response,
  raw: unknown,
): ApiError {
  const { status } = response;
  const body = redact(raw, token);
  const headers = new Headers(redact([...response.headers], token));

  // A browser hides a redirect that was not followed behind the status 0.
  const words =
    status < 200 || (status >= 300 && status < 400)
      ? `The server redirects to ${headers.get('location') ?? 'another address'}. Correct baseUrl.`
      : serverWords(body) || redact(response.statusText, token);
  const plain = { reason: words && `: ${words}` };
  const { reason, ...details } = (isRecord(body) && dialect.explain?.(body, plain.reason)) || plain;
  const doubt = about.earlierAttemptMayHaveWorked ? '. An earlier attempt may have worked.' : '';
  const message = `${id} failed with ${status}${reason}${doubt}`;
  return new ApiError(message, { ...about, ...details, api: dialect.api, status, body, headers });
}

export function wrongAnswer(
  { operation: { id }, token, about }: Call,
  { status }: Response,
  raw: unknown,
  wanted: string,
): Error {
  const body = redact(raw, token);
  const message = `${id} expected ${wanted}, but got ${status} with "${serverWords(body)}". Check baseUrl.`;
  return new ContractError(message, { ...about, body });
}
