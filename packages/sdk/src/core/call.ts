import { type ErrorDetails, TurnwiseError } from '../errors/turnwise-error.ts';
import type { Dialect, Operation } from './dialect.ts';
import type { ClientOptions, Params } from './options.ts';
import { mergeSettings, type Settings } from './settings.ts';
import type { TokenSource } from './token.ts';
import { buildUrl } from './url.ts';

/** What a client's methods share. It lives in their closures, so logging a client shows none of it. */
export interface Client extends Pick<ClientOptions, 'fetch' | 'hooks' | 'validator'> {
  dialect: Dialect;
  baseUrl: string;
  tokens: Record<string, TokenSource>;
  settings: Settings;
}

/** One use of a method, through all its attempts. */
export interface Call {
  client: Client;
  operation: Operation;
  settings: Settings;
  signal: AbortSignal | undefined;
  url: string;
  body: BodyInit | undefined;
  streaming: boolean;
  /** The token of the latest attempt, which errors must not show. Several stand on a line each. */
  token: string;
  /** What each of its errors carries, as of the latest attempt. */
  about: ErrorDetails & { operation: string };
}

export function prepareCall(client: Client, operation: Operation, params: Params, streaming: boolean): Call {
  const call = {
    client,
    operation,
    settings: mergeSettings(client.settings, params),
    signal: params.signal,
    url: buildUrl(client.baseUrl, operation, params),
    body: operation.body && serializeBody(operation, params.body, streaming),
    streaming,
    token: '',
    about: { operation: operation.id },
  };
  const { path, query } = params;
  // What counts is the JSON that is sent, where a Date has become a string.
  client.validator?.check(operation.id, 'params', { path, query, body: call.body && JSON.parse(call.body) }, '');
  return call;
}

function serializeBody({ id, body: need, stream }: Operation, given: unknown, streaming: boolean): string {
  const body = given ?? (need === 'optional' ? {} : undefined);
  // What has a tag, such as FormData, a Map or a promise, would be sent as {}.
  if (typeof body !== 'object' || Symbol.toStringTag in Object(body)) {
    throw new TurnwiseError(`${id} needs an object as its body: ${id}({ body: { … } }).`, { operation: id });
  }
  try {
    return JSON.stringify(stream ? { ...body, stream: streaming || undefined } : body);
  } catch (cause) {
    throw new TurnwiseError(`${id} cannot send its body as JSON. ${cause}`, { operation: id, cause });
  }
}
