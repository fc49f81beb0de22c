/** A value has no form in the place where it was to be sent. */
export class Unsendable extends Error {}

/** UTF-8 has no form for half of a surrogate pair. */
export function wellFormed(text: string): string {
  if (/\p{Cs}/u.test(text)) throw new Unsendable('A text with a lone surrogate cannot be sent outside JSON.');
  return text;
}

export function percentEncoded(text: string): string {
  return encodeURIComponent(wellFormed(text));
}

/** A value as the text of a parameter or a field. OpenAPI leaves nested values open, and JSON is the custom. */
export function asText(value: unknown): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
