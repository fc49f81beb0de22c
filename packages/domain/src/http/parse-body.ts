import { invalid, Refusal } from './refusal.ts';

export const DEFAULT_BODY_BYTES = 4 * 1024 * 1024;
const MAX_DEPTH = 100;

const badBody = (problem: string): Refusal => invalid({ in: 'body', field: [], problem });

export const tooLarge = (limit: number): Refusal =>
  new Refusal(413, `The request body is larger than ${limit} bytes. Send less in one request.`);

/** The JSON value of a request body, or `undefined` for an optional one that is absent. */
export function parseBody(bytes: Uint8Array, contentType: string | undefined, required: boolean): unknown {
  if (bytes.length === 0) {
    if (required) throw badBody('is required');
    return undefined;
  }
  const charset = /;\s*charset="?([^";\s]*)/i.exec(contentType ?? '')?.[1] ?? 'utf-8';
  if (!/^application\/json\s*(;|$)/i.test(contentType ?? '') || !/^utf-?8$/i.test(charset)) {
    throw new Refusal(415, 'The request body must be JSON in UTF-8. Send it with "Content-Type: application/json".');
  }
  const value = parseJson(bytes);
  checkStorable(value, 0);
  return value;
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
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
  if (depth >= MAX_DEPTH) throw badBody(`is nested more than ${MAX_DEPTH} levels deep`);
  for (const item of Object.values(value)) checkStorable(item, depth + 1);
}
