import { isObject } from '../contract/json.ts';

/** A field's name in lower-case words: `avatarURL` and `avatar_url` are both "avatar url". */
export function wordsOf(name: string): string {
  return name
    .replace(/([A-Z]{2})s\b/g, '$1S')
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** Whether a field of this name points at a thing. */
export function isIdLike(name: string): boolean {
  return /(^| )(id|uuid|guid|uid|gid|pid|oid|sid|ulid|pk|identifier)s?( in| list)?$|^(user|org|group|owner|account|project|tenant|parent|team|repo|client|customer)ids?$|^ids? /.test(
    wordsOf(name),
  );
}

/** No counter of a real database has come this far, and it still fits 32 bits. */
export const firstUnusedId = 2_000_000_001;

const reservedHost = /(^|\.)(invalid|example\.com)$/i;
const documentationAddress = /^(192\.0\.2|198\.51\.100|203\.0\.113)\.\d+$|^2001:db8:/i;
const isReserved = (host: string): boolean => reservedHost.test(host) || documentationAddress.test(host);

/** Each way in which a text can name a machine or a person, and whether what it names is nobody's. */
const addresses: [RegExp, (found: string) => boolean][] = [
  [
    /(?::\/\/|^\/\/)(?:[^\s/@]*@)?\[?([^\s/?#"'<>\]]*)/g,
    (host) => isReserved(host.replace(/:\d+$/, '')) && !/com(:\d+)?$/i.test(host),
  ],
  [/[\w.+-]@([a-z\d-]+(?:\.[a-z\d-]+)+)/gi, isReserved],
  [/(?<![\w.])(\d{1,3}(?:\.\d{1,3}){3})(?![\w.])/g, isReserved],
  [/(?<![\w:])((?:[\da-f]{1,4}:){7}[\da-f]{1,4}|(?:[\da-f]{1,4}:){1,6}:[\da-f:]*|::1)(?![\w:])/gi, isReserved],
  [
    /(?<![\w@.-])((?:[a-z\d-]{1,63}\.){1,8}(?:com|org|net|io|dev|app|ai|co|edu|gov|info|cloud|local|internal|de|uk|fr|cn|ru)|localhost)(?![\w.-])/gi,
    (host) => /\.invalid$/.test(host),
  ],
  [/(?<!\w)(\+\d[\d ().-]{7,}\d)/g, (phone) => /^120255501\d\d$/.test(phone.replace(/\D/g, ''))],
];

/** Whether every URL, host, mail address, IP address and phone number in a text is a reserved one. */
export function namesNobody(text: string): boolean {
  return addresses.every(([shape, isSafe]) => [...text.matchAll(shape)].every(([, found = '']) => isSafe(found)));
}

/** Whether a value from a document, such as an example, can be sent without touching anything real. */
export function isHarmless(value: unknown, name = '', depth = 0): boolean {
  if (depth > 20) return false;
  if (Array.isArray(value)) return value.every((item) => isHarmless(item, name, depth + 1));
  if (isObject(value)) {
    return Object.entries(value).every(([key, child]) => namesNobody(key) && isHarmless(child, key, depth + 1));
  }
  if (typeof value !== 'string' && typeof value !== 'number') return true;
  const points = /(^| )(host|hostname|domain|server|phone|mobile|tel|fax|msisdn)( number)?s?$/.test(wordsOf(name));
  return !isIdLike(name) && !points && namesNobody(String(value));
}
