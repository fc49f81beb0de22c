import type { OperationTypes, Route, WireResponse } from '@turnwise/domain';
import type { Match } from './match-request.ts';
import type { EventOf, OperationId, ReplyOf } from './operation-types.ts';

type Answer<Reply> = Reply extends { status: infer Status }
  ? Reply extends { events: unknown }
    ? { status: Status; events: EventOf<Reply>[]; body?: undefined }
    : { status: Status; body: Reply extends { body?: infer Body } ? Body : never; events?: undefined }
  : never;

/** One request, as it was sent. If it was refused as invalid, it may not fit these types. */
export type Call<
  Operations extends OperationTypes,
  Id extends OperationId<Operations> = OperationId<Operations>,
> = Id extends unknown
  ? Omit<Operations[Id]['input'], 'headers'> & {
      operation: Id;
      /** Names are in lower case. */
      headers: Record<string, string>;
      /** Absent while the call waits, and after a network error. Of a stream, it has the events so far. */
      response?: Answer<ReplyOf<Operations, Id>>;
    }
  : never;

/** A call in the form that costs least to keep. Most are never looked at. */
export interface LoggedCall {
  match: Match;
  headers: Headers;
  body?: Uint8Array;
  answer?: WireResponse;
  events: unknown[];
}

export function showCall({ match: { route, params, search }, headers, body, answer, events }: LoggedCall): object {
  return {
    operation: route.operation,
    path: typed(route, 'path', Object.entries(params)),
    query: typed(route, 'query', [...new URLSearchParams(search)]),
    headers: Object.fromEntries(headers),
    body: body?.length ? jsonOrText(new TextDecoder().decode(body)) : undefined,
    response: answer && {
      status: answer.status,
      ...(answer.stream ? { events: [...events] } : { body: answer.body && jsonOrText(answer.body) }),
    },
  };
}

/** Parameters that the spec calls numbers or booleans become such, if they can. */
function typed({ parameters }: Route, where: 'path' | 'query', given: [string, string][]): Record<string, unknown> {
  const isText = (name: string) => {
    const type = parameters.find((parameter) => parameter.in === where && parameter.name === name)?.schema.type;
    return type !== 'integer' && type !== 'number' && type !== 'boolean';
  };
  return Object.fromEntries(given.map(([name, text]) => [name, isText(name) ? text : jsonOrText(text)]));
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
