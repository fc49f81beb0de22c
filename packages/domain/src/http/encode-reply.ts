import type { Reply } from './handler.ts';
import type { ResponseSpec, Route, Schema } from './route.ts';
import { checkSchema } from './schema-check.ts';

/** A response, ready for the wire. */
export interface WireResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  body?: string;
  /** Server-sent events, one frame at a time. Always start reading it: that is what runs a handler's clean-up. */
  stream?: AsyncGenerator<string, void>;
}

/** An answer that breaks the spec. It is logged, and never sent. */
class SpecViolation extends Error {
  override readonly name = 'SpecViolation';
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export const specOf = (route: Route, status: number): ResponseSpec | undefined =>
  route.responses[status] ?? route.responses.default;

export const lowerCased = (headers: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));

/**
 * Checks a reply against its route and serialises it, or throws `SpecViolation`.
 * `failed` gives the last event of a stream that throws or breaks the spec.
 */
export function encodeReply(route: Route, reply: Reply, failed: (error: unknown) => unknown): WireResponse {
  const { status, body, events } = reply;
  const spec = specOf(route, status);
  if (!spec) throw new SpecViolation(`Status ${status} is not documented.`);
  const headers = lowerCased(reply.headers ?? {});
  checkHeaders(spec, headers);

  if (events) {
    if (!spec.events) throw new SpecViolation(`Status ${status} has no stream.`);
    const streaming = { 'content-type': 'text/event-stream; charset=utf-8', 'cache-control': 'no-cache' };
    return { status, headers: { ...headers, ...streaming }, stream: frames(spec.events, events, failed) };
  }
  if (spec.json) return { status, headers: { ...headers, 'content-type': JSON_TYPE }, body: toJson(spec.json, body) };
  if (spec.text && typeof body === 'string') {
    return { status, headers: { ...headers, 'content-type': `${spec.text}; charset=utf-8` }, body };
  }
  if (spec.text || spec.events) throw new SpecViolation(`Status ${status} needs ${spec.text ?? 'events'}.`);
  if (body !== undefined) throw new SpecViolation(`Status ${status} has no body.`);
  return { status, headers };
}

async function* frames(
  { schema, end }: NonNullable<ResponseSpec['events']>,
  events: AsyncIterable<unknown>,
  failed: (error: unknown) => unknown,
): AsyncGenerator<string, void> {
  try {
    for await (const event of events) yield `data: ${toJson(schema, event)}\n\n`;
    if (end) yield `data: ${end}\n\n`;
  } catch (error) {
    const last = failed(error);
    if (last !== undefined) yield `data: ${toJson(schema, last)}\n\n`;
  }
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
    const numeric = schema.type === 'integer' || schema.type === 'number';
    const valid = text === undefined ? !required : checkSchema(schema, numeric ? Number(text) : text).length === 0;
    if (!valid) throw new SpecViolation(`The header ${name} is missing or invalid.`);
  }
}
