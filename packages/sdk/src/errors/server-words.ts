import { isRecord } from '../core/json.ts';

const MAX_LENGTH = 400;

/** The reason that a body gives: the `error` or `message` of JSON, or the text of a page. */
export function serverWords(body: unknown): string {
  if (isRecord(body)) {
    const words = body.error ?? body.message;
    return typeof words === 'string' ? oneLine(words) : isRecord(words) ? serverWords(words) : excerpt(body);
  }
  if (typeof body !== 'string') return excerpt(body);
  if (!/^\s*</.test(body)) return oneLine(body);
  return oneLine(body.slice(0, 20_000).replace(/<(script|style)\b[\s\S]*?(<\/\1>|$)|<[^>]*(>|$)/gi, ' '));
}

/** Makes text safe for one line of a log, and no longer than a person will read. */
export function oneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  return line.length > MAX_LENGTH ? `${line.slice(0, MAX_LENGTH)}…` : line;
}

function excerpt(value: unknown): string {
  return oneLine(JSON.stringify(value) ?? '');
}
