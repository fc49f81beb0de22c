import type { BaseConversation, Conversation } from '../conversation/types.ts';
import { isRecord, tryJson } from '../core/json.ts';
import { ApiError } from '../errors/api-error.ts';
import { TimeoutError } from '../errors/timeout-error.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { readLimited } from '../read-limited.ts';
import { ID_HEADER, ID_PARAMETER, type Question, type Transcript, VENDOR_HEADER } from './protocol.ts';

const MAX_BODY_BYTES = 2 ** 20;

type Relayed = BaseConversation & Partial<Pick<Conversation, 'retry'>> & { readonly vendor?: string };

/**
 * Gives the conversation that a request may use: the one with this id, or a new one if there is none. The id comes
 * from the browser, so this is where to check that it is the user's. Return a `Response` to refuse.
 */
export type OpenRelayed = (
  id: string | undefined,
  request: Request,
) => Relayed | Response | Promise<Relayed | Response>;

/**
 * Makes the backend's end of a conversation, so that the vendor's key stays there. Serve it for GET and POST on one
 * path, and give that path to `connectConversation`. It keeps no state.
 */
export function createRelay(open: OpenRelayed): (request: Request) => Promise<Response> {
  return async (request) => {
    const id = new URL(request.url).searchParams.get(ID_PARAMETER) || undefined;
    const question = request.method === 'GET' ? undefined : await readQuestion(request);
    if (question instanceof Response) return question;
    // Looking at a page must not make a conversation.
    if (!question && !id) return transcript([]);
    if (question && 'retry' in question && !id) return refuse(400, 'There is no message to retry.');

    let chat: Relayed | undefined;
    let response: Response;
    try {
      const opened = await open(id, request);
      if (!('send' in opened)) return opened;
      chat = opened;
      response = await answer(chat, question, request.signal);
    } catch (error) {
      response = request.signal.aborted ? refuse(499, 'The browser has left.') : describeFailure(error);
    }
    if (chat?.id) response.headers.set(ID_HEADER, encodeURIComponent(chat.id));
    if (chat?.vendor) response.headers.set(VENDOR_HEADER, chat.vendor);
    response.headers.set('access-control-expose-headers', `${ID_HEADER}, ${VENDOR_HEADER}, retry-after, x-request-id`);
    return response;
  };
}

async function answer(chat: Relayed, question: Question | undefined, signal: AbortSignal): Promise<Response> {
  // A system message is the app's instruction to the model, and not for the user's eyes.
  if (!question) return transcript((await chat.messages({ signal })).filter(({ role }) => role !== 'system'));
  const reply = await ('text' in question ? chat.send(question.text, { signal }) : chat.retry?.({ signal }));
  return reply?.toResponse() ?? refuse(400, 'This conversation cannot retry.');
}

async function readQuestion(request: Request): Promise<Question | Response> {
  if (request.method !== 'POST') return refuse(405, 'The relay takes GET and POST.', { allow: 'GET, POST' });
  // Another site's page can post a form with the user's cookies, but not JSON.
  if (!/^application\/json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    return refuse(415, 'The relay takes application/json.');
  }
  const text = await readLimited(request, MAX_BODY_BYTES);
  if (text === undefined) return refuse(413, 'The message is larger than 1 MB. Shorten it.');
  const body = tryJson(text);
  if (isRecord(body) && typeof body.text === 'string' && body.text.trim()) return { text: body.text };
  if (isRecord(body) && body.retry === true) return { retry: true };
  return refuse(400, 'The relay takes { "text": "…" } or { "retry": true }. Call it through connectConversation.');
}

function describeFailure(error: unknown): Response {
  // Any other error is the app's own, and its words are not known to be fit for a browser.
  if (!(error instanceof TurnwiseError)) throw error;
  const headers: Record<string, string> = error.requestId ? { 'x-request-id': error.requestId } : {};
  if (error instanceof ApiError) {
    const wait = error.headers.get('retry-after');
    if (wait) headers['retry-after'] = wait;
    return refuse(statusToPassOn(error.status), error.message, headers);
  }
  const status = error instanceof TimeoutError ? 504 : error.name === 'TurnwiseError' ? 400 : 502;
  return refuse(status, error.message, headers);
}

function statusToPassOn(status: number): number {
  // Domus may refuse under a 200.
  if (status === 200) return 400;
  // A 401 is about the backend's key, and would read as the user's session having ended.
  return status >= 400 && status < 500 && status !== 401 ? status : 502;
}

function transcript(messages: Transcript['messages']): Response {
  return Response.json({ messages } satisfies Transcript, { headers: { 'cache-control': 'no-store' } });
}

function refuse(status: number, error: string, headers: Record<string, string> = {}): Response {
  return Response.json({ error }, { status, headers });
}
