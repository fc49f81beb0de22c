import { invalid, invalidAll, Refusal } from './refusal.ts';
import type { Route, Schema } from './route.ts';
import { checkUntilFault } from './schema-check.ts';

export const DEFAULT_BODY_BYTES = 4 * 1024 * 1024;
const ALL_FAULTS_BYTES = 16 * 1024;
const MAX_DEPTH = 100;
const MAX_CONTAINERS = 1_000_000;
// Parsing a body up to this size is quick whatever its shape.
const UNSCANNED_BYTES = 64 * 1024;
const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x22, 0x5c, 0x5b, 0x5d, 0x7b, 0x7d];

let decoder: InstanceType<typeof TextDecoder> | undefined;

export const badBody = (problem: string): Refusal => invalid({ in: 'body', field: [], problem });
const tooDeep = (): Refusal => badBody(`is nested more than ${MAX_DEPTH} levels deep`);

export const tooLarge = (limit: number): Refusal =>
  new Refusal(413, `The request body is larger than ${limit} bytes. Send less in one request.`);

/** The value of a body that must be JSON, or `undefined` for an optional one that is absent. */
export function parseBody(
  bytes: Uint8Array,
  contentType: string | undefined,
  { required, schema }: NonNullable<Route['body']>,
): unknown {
  if (bytes.length === 0) {
    if (required) throw badBody('is required');
    return undefined;
  }
  if (!/^application\/json\s*(;|$)/i.test(contentType ?? '') || !/^utf-?8$/i.test(charsetOf(contentType))) {
    throw new Refusal(415, 'The request body must be JSON in UTF-8. Send it with "Content-Type: application/json".');
  }
  const value = parseJsonBytes(bytes);
  refuseLargeFaulty(schema, value, bytes.length);
  return value;
}

export const charsetOf = (contentType = ''): string => /;\s*charset="?([^";\s]*)/i.exec(contentType)?.[1] ?? 'utf-8';

/** Parses JSON in UTF-8, within the limits on its shape. */
export function parseJsonBytes(bytes: Uint8Array): unknown {
  if (bytes.length > UNSCANNED_BYTES) checkShape(bytes);
  const value = parseJson(bytes);
  checkStorable(value, 0);
  return value;
}

/** Refuses a large body at its first fault. It can hold millions, and listing them would stall the process. */
export function refuseLargeFaulty(schema: Schema, body: unknown, bytes: number): void {
  const faults = bytes > ALL_FAULTS_BYTES ? checkUntilFault(schema, body) : [];
  if (faults.length > 0) throw invalidAll(faults);
}

/** Refuses, before any of it is built, what would take the parser seconds and gigabytes. */
function checkShape(bytes: Uint8Array): void {
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > MAX_DEPTH) throw tooDeep();
      if (++containers > MAX_CONTAINERS) throw badBody(`holds more than ${MAX_CONTAINERS} objects and arrays`);
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
  }
}

function parseJson(bytes: Uint8Array): unknown {
  decoder ??= new TextDecoder('utf-8', { fatal: true });
  try {
    return JSON.parse(decoder.decode(bytes));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw badBody('is not valid UTF-8');
    // The parser's own message quotes the body, which may hold a secret.
    const position = /position \d+/.exec(error.message)?.[0];
    throw badBody(`is not valid JSON${position ? ` at ${position}` : ''}`);
  }
}

/** Refuses what would not read back as it was sent. */
function checkStorable(value: unknown, depth: number): void {
  if (typeof value === 'number' && !Number.isFinite(value)) throw badBody('holds a number that is too large');
  if (typeof value !== 'object' || value === null) return;
  if (depth >= MAX_DEPTH) throw tooDeep();
  for (const item of Object.values(value)) checkStorable(item, depth + 1);
}
