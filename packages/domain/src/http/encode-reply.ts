import type { Reply } from './handler.ts';
import { jsonChunks } from './long-json.ts';
import { chooseMediaType, inUtf8, isBytes, isJsonType, offeredBy } from './media-type.ts';
import { isNumeral } from './parse-parameters.ts';
import type { ResponseSpec, Route, Schema } from './route.ts';
import { checkSchema } from './schema-check.ts';

/** A response, ready for the wire. */
export interface WireResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  body?: string;
  /** A body that is not text, in place of `body`. */
  blob?: Blob;
  /** A long JSON body, a piece at a time, in place of `body`. If it throws, cut the connection. */
  chunks?: AsyncGenerator<string, void>;
  /** Server-sent events, one frame at a time. Always start reading it: that is what runs a handler's clean-up. */
  stream?: AsyncGenerator<string, void>;
}

/** An answer that breaks the spec. It is logged, and never sent. */
class SpecViolation extends Error {
  override readonly name = 'SpecViolation';
}

export const specOf = (route: Route, status: number): ResponseSpec | undefined =>
  route.responses[status] ?? route.responses[`${Math.floor(status / 100)}XX`] ?? route.responses.default;

export const lowerCased = (headers: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));

/** A body and its headers, unchecked. */
export function asItIs(
  body: unknown,
  mediaType: string,
  headers: Record<string, string>,
): Omit<WireResponse, 'status'> {
  if (body === undefined) return { headers };
  const text = isJsonType(mediaType) ? JSON.stringify(body) : String(body);
  return { headers: { ...headers, 'content-type': inUtf8(mediaType) }, body: text };
}

/**
 * Checks a reply against its route and serialises it, or throws `SpecViolation`.
 * `failed` gives the last event of a stream that throws or breaks the spec. Without one, the stream throws.
 */
export function encodeReply(route: Route, reply: Reply, failed: (error: unknown) => unknown): WireResponse {
  const { status, body, events } = reply;
  if (!Number.isInteger(status) || status < 200 || status > 599) {
    throw new SpecViolation('A handler must return an object with a status, such as { status: 200, body }.');
  }
  const spec = specOf(route, status);
  if (!spec) throw new SpecViolation(`Status ${status} is not documented.`);
  const headers = lowerCased(reply.headers ?? {});
  checkHeaders(spec, headers);

  if (events) {
    if (!spec.events) throw new SpecViolation(`Status ${status} has no stream.`);
    const streaming = { 'content-type': 'text/event-stream; charset=utf-8', 'cache-control': 'no-cache' };
    return { status, headers: { ...headers, ...streaming }, stream: frames(spec.events, events, failed) };
  }
  const offered = offeredBy(spec);
  // The answer to HEAD describes a body and has none.
  if (body === undefined && (route.method as string) === 'HEAD') return { status, headers };
  if (offered.length === 0) {
    if (spec.events) throw new SpecViolation(`Status ${status} needs events.`);
    if (body !== undefined) throw new SpecViolation(`Status ${status} has no body.`);
    return { status, headers };
  }

  const mediaType = chooseMediaType(offered, headers['content-type'], body);
  const { json } = spec;
  if (json && isJsonType(mediaType)) {
    const typed = { ...headers, 'content-type': inUtf8(mediaType) };
    if (!reply.rest) return { status, headers: typed, body: toJson(json, body) };
    return { status, headers: typed, chunks: jsonChunks(body, reply.rest, (part) => toJson(json, part)) };
  }
  if (typeof body === 'string') return { status, ...asItIs(body, mediaType, headers) };
  if (!isBytes(body)) throw new SpecViolation(`Status ${status} needs ${mediaType}, as a string or as bytes.`);
  return { status, headers: { ...headers, 'content-type': mediaType }, blob: new Blob([body as Blob]) };
}

async function* frames(
  { schema, end }: NonNullable<ResponseSpec['events']>,
  events: AsyncIterable<unknown>,
  failed: (error: unknown) => unknown,
): AsyncGenerator<string, void> {
  try {
    for await (const event of events) yield frameOf(schema, event);
    if (end) yield `data: ${end}\n\n`;
  } catch (error) {
    const last = failed(error);
    if (last === undefined) throw error;
    yield frameOf(schema, last);
  }
}

function frameOf(schema: Schema, event: unknown): string {
  const json = toJson(schema, event);
  if (schema.type !== 'string') return `data: ${json}\n\n`;
  return `data: ${String(event).replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;
}

/** Judges the text that would be sent, since serialising changes some values, such as NaN and dates. */
function toJson(schema: Schema, value: unknown): string {
  const json: string | undefined = JSON.stringify(value);
  if (json === undefined) throw new SpecViolation('The body is missing.');
  const [issue] = checkSchema(schema, JSON.parse(json));
  if (issue) throw new SpecViolation(`${['body', ...issue.field].join('.')} ${issue.problem}.`);
  return json;
}

function checkHeaders(spec: ResponseSpec, headers: Record<string, string>): void {
  for (const { name, required, schema } of spec.headers ?? []) {
    const text = headers[name.toLowerCase()];
    const valid = text === undefined ? !required : readingsOf(text).some((value) => fits(schema, value));
    if (!valid) throw new SpecViolation(`The header ${name} is missing or invalid.`);
  }
}

const fits = (schema: Schema, value: unknown): boolean => checkSchema(schema, value).length === 0;

/** The values that a header's text may stand for. */
function readingsOf(header: unknown): unknown[] {
  const text = String(header);
  const scalarOf = (item: string) => {
    if (item === 'true' || item === 'false') return item === 'true';
    return isNumeral(item) ? Number(item) : item;
  };
  const items = text.split(',').map((item) => item.trim());
  return [text, scalarOf(text), items, items.map(scalarOf)];
}
