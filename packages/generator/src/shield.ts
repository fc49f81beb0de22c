// hey-api ends by turning every `\uXXXX` of its output into that character, also where the backslash is a document's
// own. That would change patterns, and let a description close its comment. So a mark is put after such a backslash
// on the way in, and taken out on the way back.
import { isJsonObject } from '@turnwise/openapi';

const MARKED = '\\\ue000u';
/** What an editor hides, or shows in another order than the compiler reads it. */
const UNSEEN = /(?![\n\t])[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff]/gu;

export function shield<Value>(value: Value): Value {
  if (typeof value === 'string') return value.replaceAll('\\u', MARKED) as Value;
  if (Array.isArray(value)) return value.map(shield) as Value;
  return isJsonObject(value) ? (Object.fromEntries(Object.entries(value).map(shield)) as Value) : value;
}

export function unshield(source: string): string {
  return source
    .replaceAll('\r\n', '\n')
    .replaceAll(MARKED, '\\u')
    .replace(UNSEEN, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
