import { percentEncode } from './encoding.ts';

/** Blanks each secret in a text, whether it stands there plain, percent-encoded or inside a JSON string. */
export function redact(text: string, secrets: string[]): string {
  // Marking first keeps a short secret from matching the replacement, or from splitting a longer one.
  const hidden = new Uint8Array(text.length);
  for (const spelling of new Set(secrets.flatMap(spellingsOf))) {
    for (let at = text.indexOf(spelling); at >= 0; at = text.indexOf(spelling, at + spelling.length)) {
      hidden.fill(1, at, at + spelling.length);
    }
  }
  let result = '';
  let from = 0;
  for (let start = hidden.indexOf(1); start >= 0; start = hidden.indexOf(1, from)) {
    result += `${text.slice(from, start)}[redacted]`;
    const end = hidden.indexOf(0, start);
    from = end < 0 ? text.length : end;
  }
  return result + text.slice(from);
}

function spellingsOf(secret: string): string[] {
  if (secret === '') return [];
  const json = JSON.stringify(secret).slice(1, -1);
  // Python's JSON escapes all beyond ASCII, and PHP's the slash as well.
  const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return [secret, percentEncode(secret), json, ascii, ascii.replaceAll('/', '\\/')];
}
