import { parseData, readTextFile, UserError } from '@turnwise/files';
import { isObject, type JsonObject, parseJson, valueAt } from '../contract/json.ts';
import { isTooDeep, limits } from './limits.ts';

/** A request or an answer as it was recorded. */
export interface Message {
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** The values of its cookies, which tools list whether or not they keep the header. */
  cookies: string[];
  /** HAR's `postData` or `content`. */
  content: JsonObject;
}

export interface Entry {
  /** Its place in the file, from 1. */
  number: number;
  method: string;
  url: URL;
  /** 0 if no answer came. */
  status: number;
  request: Message;
  response: Message;
  /** A browser fetched it as a page or a part of one, and not from a script. */
  isAsset: boolean;
}

const KIND = { kind: 'recording', maxBytes: limits.bytes, env: false } as const;

/** The entries of a HAR file, and how many more have no method, URL or status. */
export async function readRecording(path: string): Promise<{ entries: Entry[]; unreadable: number }> {
  const text = await readTextFile(path, KIND);
  const remedy = 'Export the traffic as HAR from a browser or a proxy.';
  if (text.trim() === '') throw new UserError(`${path}: The recording is empty. ${remedy}`);
  if (!/^\s*(\{|\/[/*])/.test(text))
    throw new UserError(`${path}: This is not a HAR file, which is a JSON object. ${remedy}`);
  if (isTooDeep(text)) {
    throw new UserError(`${path}: Values are nested more than ${limits.depth} levels deep. Is this the right file?`);
  }
  // The lenient reader is many times slower, but takes comments, and names the line of a mistake.
  const items = valueAt(parseJson(text) ?? parseData(text, path, KIND), ['log', 'entries']);
  if (!Array.isArray(items)) throw new UserError(`${path}: This is not a HAR file: it has no log.entries. ${remedy}`);
  const entries = items.flatMap((item, index) => toEntry(item, index + 1) ?? []);
  return { entries, unreadable: items.length - entries.length };
}

function toEntry(item: unknown, number: number): Entry | undefined {
  const { request, response, _resourceType: resourceType } = isObject(item) ? item : ({} as JsonObject);
  const { method, url } = isObject(request) ? request : ({} as JsonObject);
  const status = Math.max(0, Number(valueAt(response, ['status']) ?? 0));
  if (
    typeof method !== 'string' ||
    !/^[a-z-]+$/i.test(method.trim()) ||
    typeof url !== 'string' ||
    !URL.canParse(url) ||
    !Number.isInteger(status)
  )
    return undefined;
  const sent = toMessage(request, 'postData');
  const purpose = String(resourceType ?? sent.headers['sec-fetch-dest']);
  return {
    number,
    method: method.trim().toUpperCase(),
    url: new URL(url),
    status,
    request: sent,
    response: toMessage(response, 'content'),
    isAsset: /^(document|iframe|script|style(sheet)?|image|font|manifest)$/i.test(purpose),
  };
}

function toMessage(message: unknown, contentKey: string): Message {
  const headers = new Map<string, string>();
  for (const [written, value] of namedValues(valueAt(message, ['headers']))) {
    const name = written.trim().toLowerCase();
    const earlier = headers.get(name);
    const separator = name === 'set-cookie' ? '\n' : name === 'cookie' ? '; ' : ', ';
    headers.set(name, earlier === undefined || earlier === value ? value : earlier + separator + value);
  }
  const content = valueAt(message, [contentKey]);
  return {
    headers: Object.fromEntries(headers),
    cookies: namedValues(valueAt(message, ['cookies'])).map(([, value]) => value),
    content: isObject(content) ? content : {},
  };
}

/** HAR's lists of `{ name, value }`. */
export function namedValues(list: unknown): [name: string, value: string][] {
  return (Array.isArray(list) ? list : [])
    .filter(isObject)
    .map(({ name, value }) => [String(name), String(value ?? '').trim()]);
}
