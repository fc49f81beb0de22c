import type { IncomingMessage } from 'node:http';
import { parseJson } from '../contract/json.ts';

const MAX_BODY_BYTES = 4 * 1024 * 1024;

/** A request that the target sent to a listener. */
export interface ReceivedRequest {
  method: string;
  /** The path and query exactly as sent. */
  url: string;
  /** Still percent-encoded, so that a rule can judge the encoding. */
  path: string;
  /** Decoded. Of a repeated name, the last value. */
  query: Record<string, string>;
  /** Names in lower case. Repeated headers are joined with commas. */
  headers: Record<string, string>;
  text: string;
  /** `text` parsed, if it is JSON. */
  body: unknown;
  /** When the headers arrived, as `Date.now()`. */
  at: number;
}

/** Reads a whole request. Gives `undefined` if its body is past the limit. */
export async function receive(message: IncomingMessage): Promise<ReceivedRequest | undefined> {
  const at = Date.now();
  const chunks: Buffer[] = [];
  let size = 0;
  // The rest of a long body is read and dropped, so that the sender gets to see the refusal.
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_BODY_BYTES) return undefined;

  const url = message.url ?? '/';
  const [path = ''] = url.split('?', 1);
  const text = Buffer.concat(chunks).toString('utf8');
  const headers = Object.entries(message.headersDistinct).map(([name, values = []]) => [name, values.join(', ')]);
  return {
    method: message.method ?? 'GET',
    url,
    path,
    query: Object.fromEntries(new URLSearchParams(url.slice(path.length))),
    headers: Object.fromEntries(headers),
    text,
    body: parseJson(text),
    at,
  };
}

/** Roughly the memory that keeping `request` takes. */
export function weightOf(request: ReceivedRequest): number {
  return 1024 + 2 * (request.text.length + request.url.length) + JSON.stringify(request.headers).length;
}
