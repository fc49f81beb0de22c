import { parseJson } from '../contract/json.ts';
import type { Api } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import { receive } from '../http/receive.ts';
import type { Transport, WireRequest } from '../http/transport.ts';
import { bodyOf, type RecordedBody } from './body.ts';
import type { Match } from './routes.ts';
import type { RecordedSecrets } from './secrets.ts';

/** A recorded entry as the judge takes it, and what is wrong with its answer's body as it was saved. */
export async function toExchange(
  api: Api,
  match: Match,
  secrets: RecordedSecrets,
): Promise<{ exchange: Exchange; flaw?: RecordedBody['flaw'] }> {
  const { entry, operation, path } = match;
  const { status, response, url } = entry;
  const sent = bodyOf(entry.request);
  const { contentType, text: saved, flaw } = bodyOf(response);
  const isStream = /event-stream|ndjson|jsonl/i.test(contentType);
  // A recording may end in the middle of a stream, whose whole events still count.
  const isOpen =
    isStream &&
    (flaw === 'is cut short' ||
      parseJson(saved.slice(saved.lastIndexOf('\n') + 1).replace(/^data:/, '')) === undefined);
  const text = isOpen && !saved.trimEnd().endsWith('[DONE]') ? saved.slice(0, saved.lastIndexOf('\n') + 1) : saved;
  const hasNoBody = entry.method === 'HEAD' || [204, 205].includes(status);
  const unrecorded = {
    body: flaw !== undefined && !hasNoBody && !(isStream && text !== ''),
    headers: Object.keys(response.headers).length === 0,
  };

  const request = toRequest(match, sent, secrets);
  const headers = { ...response.headers, ...(contentType && { 'content-type': contentType }) };
  const playback: Transport = {
    send: async () => ({ status, headers, chunks: unrecorded.body ? [] : [Buffer.from(text)] }),
    close: async () => {},
  };
  const bounds = { timeoutMs: 60_000, bytes: Number.POSITIVE_INFINITY, signal: new AbortController().signal };
  const received = await receive(playback, request, bounds);
  const body = received.events ? undefined : parseJson(received.text);
  const json = /json/i.test(sent.contentType) ? parseJson(sent.text) : undefined;
  const call = {
    path,
    query: Object.fromEntries(url.searchParams),
    body: json,
    rawBody: json === undefined ? request.body : undefined,
  };
  const ok = status >= 200 && status < 300 && (unrecorded.body || (api.succeeded?.(status, body) ?? true));
  const exchange = { ...received, operation, call, request, body, ok, unrecorded, made: [], startedAt: 0, endedAt: 0 };
  return { exchange, flaw: unrecorded.body ? flaw : undefined };
}

/** Only the headers that the API may care about are kept, since any other could say who the user is. */
function toRequest({ entry, operation }: Match, sent: RecordedBody, secrets: RecordedSecrets): WireRequest {
  const { method, url, request } = entry;
  const documented = operation.parameters.flatMap((one) => (one.in === 'header' ? [one.name.toLowerCase()] : []));
  const headers = Object.entries(request.headers).flatMap(([name, value]) => {
    if (secrets.isCredential(name)) return [[name, secrets.placeholder(name)]];
    return ['accept', 'content-type', ...documented].includes(name) ? [[name, value]] : [];
  });
  const query = url.search.replace(/(?<=[?&])([^=&]+)=[^&]+/g, (pair, name: string) =>
    secrets.isCredential(name) ? `${name}=${secrets.placeholder(name)}` : pair,
  );
  return {
    method,
    url: url.origin + url.pathname + query,
    headers: Object.fromEntries(headers),
    body: sent.text || undefined,
  };
}
