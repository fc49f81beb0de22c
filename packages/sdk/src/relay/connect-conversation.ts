import { createConversation } from '../conversation/create-conversation.ts';
import type { Driver, TurnOptions } from '../conversation/driver.ts';
import type { Conversation } from '../conversation/types.ts';
import { withDeadline } from '../core/deadline.ts';
import { isRecord, tryJson } from '../core/json.ts';
import { onAbort } from '../core/on-abort.ts';
import type { ClientOptions, RequestOptions } from '../core/options.ts';
import { DEFAULT_SETTINGS, mergeSettings } from '../core/settings.ts';
import { ApiError } from '../errors/api-error.ts';
import { ConnectionError } from '../errors/connection-error.ts';
import { ContractError } from '../errors/contract-error.ts';
import { serverWords } from '../errors/server-words.ts';
import { TimeoutError } from '../errors/timeout-error.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { ID_HEADER, ID_PARAMETER, type Question, VENDOR_HEADER } from './protocol.ts';
import { readStream } from './read-stream.ts';
import { refusalOf } from './refusal.ts';

/** The part of a browser's `Storage` that is used. A project without the DOM's types does not have that name. */
interface IdStorage {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

/** The options of `connectConversation`. */
export interface ConnectOptions extends Pick<ClientOptions, 'fetch' | 'headers' | 'timeoutMs'> {
  /** The conversation to go on with. Without one, the first message begins a new one. */
  id?: string | null | undefined;
  /** Keeps the id over a reload, such as `sessionStorage`. A kept id that the relay refuses is forgotten. */
  storage?: IdStorage | undefined;
  /** The name under which the id is kept. The default is `turnwise:` and the relay's URL. */
  storageKey?: string | undefined;
}

/** The statuses with which a vendor, or the app, refuses an id that is not the user's or is no more. */
const UNKNOWN_ID = [400, 403, 404, 410];

/** The browser's end of a conversation whose backend is `createRelay`. It needs no key, and no vendor's code. */
export async function connectConversation(url: string | URL, options: ConnectOptions = {}): Promise<Conversation> {
  const { storage, storageKey = `turnwise:${url}` } = options;
  const defaults = mergeSettings(DEFAULT_SETTINGS, options);

  function remember(headers: Headers): void {
    const id = headers.get(ID_HEADER);
    if (!id) return;
    driver.id = decodeURIComponent(id);
    driver.vendor = headers.get(VENDOR_HEADER) ?? undefined;
    driver.regenerate = driver.vendor === 'soat' ? (turn) => ask({ retry: true }, turn) : undefined;
    storage?.setItem(storageKey, driver.id);
  }

  /** The timeout runs until `read` is done. */
  function call<Result>(
    question: Question | undefined,
    read: (response: Response) => Promise<Result>,
    request: RequestOptions = {},
  ): Promise<Result> {
    const { headers, timeoutMs } = mergeSettings(defaults, request);
    const query = driver.id
      ? `${`${url}`.includes('?') ? '&' : '?'}${ID_PARAMETER}=${encodeURIComponent(driver.id)}`
      : '';
    const init = question
      ? { method: 'POST', headers: { ...headers, 'content-type': 'application/json' }, body: JSON.stringify(question) }
      : { headers };
    const work = async (connection: AbortController) => {
      // The reply outlives this call, and a turn's signal outlives nothing else.
      if (question) onAbort(request.signal, () => connection.abort(request.signal?.reason));
      const send = options.fetch ?? fetch;
      const response = await send(url + query, { ...init, signal: connection.signal }).catch((cause) => {
        throw new ConnectionError(`The relay at ${url} gave no answer (${cause?.message}).`, { cause });
      });
      remember(response.headers);
      if (!response.ok) throw await refusalOf(response);
      return read(response);
    };
    const late = () => new TimeoutError(`The relay gave no answer in ${timeoutMs} ms. Raise timeoutMs to wait longer.`);
    return withDeadline(work, timeoutMs, request.signal, late);
  }

  async function ask(question: Question, turn: TurnOptions) {
    if (turn.body) throw new TurnwiseError('A relay takes only the text. Set the other fields on the backend.');
    const events = await call(question, readStream, turn);
    // A mock's fetch may pay no heed to its signal.
    onAbort(turn.signal, events.close);
    return { events };
  }

  const driver: Driver = {
    vendor: undefined,
    id: options.id || storage?.getItem(storageKey) || undefined,
    send: (text, turn) => ask({ text }, turn),
    messages: async (request) => (driver.id ? call(undefined, readTranscript, request) : []),
  };

  await driver.messages().catch((error) => {
    if (options.id || !(error instanceof ApiError && UNKNOWN_ID.includes(error.status))) throw error;
    storage?.removeItem(storageKey);
    driver.id = undefined;
  });
  return createConversation(driver);
}

async function readTranscript(response: Response) {
  const text = await response.text();
  const body = tryJson(text);
  if (isRecord(body) && Array.isArray(body.messages)) return body.messages;
  throw new ContractError(`Expected a relay, but got "${serverWords(text)}". Check the URL.`, { body: text });
}
