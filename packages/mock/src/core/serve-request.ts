import { type Endpoint, sleep, type WireResponse } from '@turnwise/domain';
import { HttpResponse } from 'msw';
import type { Varied } from '../vary/varied.ts';
import type { LoggedCall } from './call-log.ts';
import { eventStream, STREAM_HEADERS } from './event-stream.ts';
import type { Match } from './match-request.ts';
import type { Session } from './session.ts';

export interface Serving {
  session: Session;
  endpoint: Endpoint;
  varied: Varied;
  eventDelayMs: number;
}

const NO_BODY = new Uint8Array();

/** Logs a request, plays its fault if it has one, and lets the endpoint answer. */
export async function serveRequest(request: Request, match: Match, serving: Serving): Promise<Response> {
  const { session, endpoint, varied, eventDelayMs } = serving;
  const { operation } = match.route;
  const { clock } = session.services;
  const call: LoggedCall = { match, headers: request.headers, events: [] };
  session.calls.push(call);
  const { delayMs = 0, answer: planned, dropAfter } = session.faults.take(operation) ?? {};
  const { connection, end } = connect(request, session);
  const { signal } = connection;

  let isStreaming = false;
  try {
    if (match.route.body) call.body = new Uint8Array(await request.arrayBuffer());
    if (delayMs > 0) await sleep(clock, delayMs, signal).catch(() => {});
    await session.settle();
    if (planned === 'network' || signal.aborted) return HttpResponse.error();

    const served =
      planned ??
      (await endpoint.handle({
        ...match,
        signal,
        url: () => new URL(request.url),
        header: (name) => request.headers.get(name) ?? undefined,
        readBody: async () => varied.requestBody(match.route, call.body ?? NO_BODY),
      }));
    // A fault is sent just as the test asked for it.
    const answer = planned ?? varied.answer(match.route, served);
    await session.persist();
    // A call that did not stream has no events to count, so the drop takes its whole answer.
    if (!answer.stream && (signal.aborted || (dropAfter !== undefined && served.status < 300))) {
      return HttpResponse.error();
    }
    call.answer = answer;
    if (!answer.stream) return toResponse(request, answer);

    isStreaming = true;
    const gate = session.gates.take(operation);
    const prepare = async (frame: string) => {
      await session.persist();
      return varied.frame(frame);
    };
    const delivery = { connection, clock, eventDelayMs, gate, dropAfter, prepare, sent: call.events, onEnd: end };
    return new HttpResponse(eventStream(answer.stream, delivery), {
      status: answer.status,
      headers: { ...answer.headers, ...STREAM_HEADERS },
    });
  } finally {
    if (!isStreaming) end();
  }
}

export const toResponse = ({ method }: Request, { status, headers, body }: WireResponse): Response =>
  new HttpResponse(method === 'HEAD' ? null : body, { status, headers });

/** A connection that breaks when its caller aborts or the mock is reset. */
function connect(request: Request, { connections }: Session): { connection: AbortController; end(): void } {
  const connection = new AbortController();
  // Node stops passing a caller's abort on to a request that has been collected, so this holds the request itself.
  const follow = () => connection.abort(request.signal.reason);
  if (request.signal.aborted) follow();
  request.signal.addEventListener('abort', follow);
  connections.add(connection);
  return {
    connection,
    end() {
      request.signal.removeEventListener('abort', follow);
      connections.delete(connection);
    },
  };
}
