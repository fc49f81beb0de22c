import type { Call } from '../core/call.ts';
import { tryJson } from '../core/json.ts';
import { wrongAnswer } from '../core/read-answer.ts';
import { readText } from '../core/read-text.ts';
import { connectionError } from '../core/send-attempt.ts';
import { JSON_TYPE } from './encode-body.ts';
import { openItemStream } from './item-stream.ts';
import { rowOf } from './table.ts';

const TEXT_TYPE = /^text\/|[/+]xml\s*(;|$)|^$/i;
const WEB_PAGE = /^\s*<(!doctype html|html)/i;

/** The result in a 2xx answer. Throws for what cannot be the API's answer. */
export async function readResult(call: Call, response: Response, connection: AbortController): Promise<unknown> {
  const { id, returns, accept = '' } = rowOf(call);
  const type = response.headers.get('content-type') ?? '';
  const lost = (failure: unknown): never => {
    throw connectionError(call, 'lost its connection to', failure);
  };

  if (call.streaming && !/^(application\/json|text\/html)\s*(;|$)/i.test(type)) {
    return openItemStream(call, response, connection);
  }
  if (response.status === 204 || response.status === 205 || call.operation.method === 'HEAD') return undefined;
  if (returns === 'blob' || (returns === 'any' && !JSON_TYPE.test(type) && !TEXT_TYPE.test(type))) {
    return response.blob().catch(lost);
  }

  // Where the status tells the outcome, it is worth more than news of the body.
  const text = await readText(response).catch(returns === 'nothing' ? () => '' : lost);
  if (call.streaming) throw wrongAnswer(call, response, text, 'a stream');
  // A login page comes with a 200, and must not pass for a result.
  if (WEB_PAGE.test(text) && returns !== 'text' && !accept.includes('html')) {
    throw wrongAnswer(call, response, text, 'an answer from the API');
  }
  if (returns === 'text') return text;
  if (returns === 'nothing' || (returns === 'any' && !text)) return undefined;
  if (returns === 'any' && type && !JSON_TYPE.test(type)) return text;

  const data = tryJson(text);
  if (data === undefined && returns === 'any') return text;
  if (data === undefined) throw wrongAnswer(call, response, text, 'a JSON result');
  call.client.validator?.check(id, 'result', data, call.token);
  return data;
}
