import { ApiError } from '../errors/api-error.ts';
import { ContractError } from '../errors/contract-error.ts';
import { describeFieldErrors } from '../errors/field-errors.ts';
import { oneLine, serverWords } from '../errors/server-words.ts';
import type { Call } from './call.ts';
import { isRecord, tryJson } from './json.ts';
import { redact } from './redact.ts';

/** The result in a whole response. Throws for a failure, and for what cannot be the API's answer. */
export function readAnswer(call: Call, response: Response, text: string): unknown {
  const { returns } = call.operation;
  const body = tryJson(text) ?? text;
  if (!response.ok) throw apiError(call, response, body);

  if (returns) {
    // A login page comes with a 200, and must not pass for a queued phone call.
    if (/^\s*<(!doctype|html)/i.test(text)) throw wrongAnswer(call, response, body, 'an answer from the API');
    return returns === 'text' ? text : undefined;
  }
  if (call.streaming || typeof body !== 'object') {
    throw wrongAnswer(call, response, body, call.streaming ? 'an event stream' : 'a JSON result');
  }

  let data: unknown = body;
  if (call.client.dialect.envelope) {
    if (!isRecord(body) || typeof body.code !== 'number') throw wrongAnswer(call, response, body, 'a result code');
    if (body.code !== 0) throw apiError(call, response, body);
    data = body.data;
  }
  // An envelope is allowed to come without data.
  if (data !== undefined) call.client.validator?.check(call.operation.id, 'result', data, call.token);
  return data;
}

function apiError({ client: { dialect }, operation: { id }, token }: Call, response: Response, raw: unknown): ApiError {
  const { status } = response;
  const body = redact(raw, token);
  const headers = new Headers(redact([...response.headers], token));
  const fields = isRecord(body) ? body : {};
  const code = dialect.envelope && typeof fields.code === 'number' ? fields.code : undefined;
  const fieldErrors = dialect.fieldErrors?.(fields) ?? {};

  // A browser hides a redirect that was not followed behind the status 0.
  const words =
    status < 200 || (status >= 300 && status < 400)
      ? `The server redirects to ${headers.get('location') ?? 'another address'}. Correct baseUrl.`
      : serverWords(body) || redact(response.statusText, token);
  const details = oneLine(describeFieldErrors(fieldErrors));
  const message = `${id} failed with ${status}${code ? ` (code ${code})` : ''}${words && `: ${words}`}${details && ` (${details})`}`;
  return new ApiError(message, { api: dialect.api, operation: id, status, body, headers, code, fieldErrors });
}

function wrongAnswer({ operation: { id }, token }: Call, { status }: Response, raw: unknown, wanted: string): Error {
  const body = redact(raw, token);
  const message = `${id} expected ${wanted}, but got ${status} with "${serverWords(body)}". Check baseUrl.`;
  return new ContractError(message, { operation: id, body });
}
