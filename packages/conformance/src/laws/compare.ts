import { isObject, type JsonObject } from '../contract/json.ts';
import { timeOf } from '../engine/expectation.ts';
import { hasWord } from '../resources/names.ts';

export const isEmpty = (value: unknown): boolean =>
  value === undefined ||
  value === null ||
  value === '' ||
  (typeof value === 'object' && Object.keys(value).length === 0);

/**
 * Whether a field shows what was written to it. An object may have gained keys, as defaults. A `lenient` comparison is
 * for a server that nobody has vouched for: it may treat a list as a set, tidy whitespace and leave out a zero.
 */
export function shows(written: unknown, shown: unknown, lenient: boolean): boolean {
  if (written === shown || (isEmpty(written) && isEmpty(shown))) return true;
  if (typeof written === 'string' && typeof shown === 'string') {
    return Math.abs(timeOf(written) - timeOf(shown)) <= 1000 || (lenient && tidy(written) === tidy(shown));
  }
  if (Array.isArray(written) && Array.isArray(shown)) {
    if (!lenient) return written.length === shown.length && written.every((item, at) => shows(item, shown[at], false));
    const all = written.every((item) => shown.some((other) => shows(item, other, true)));
    return all && shown.every((other) => written.some((item) => shows(item, other, true)));
  }
  if (isObject(written) && isObject(shown)) {
    // A null may ask for a key to be removed.
    return Object.entries(written).every(
      ([key, value]) => value === null || shows(value, Object.hasOwn(shown, key) ? shown[key] : undefined, lenient),
    );
  }
  return lenient && (written === false || written === 0) && isEmpty(shown);
}

const tidy = (text: string): string => text.replace(/ +$/gm, '').trim();

/** A record without what changes by itself, such as the time of the last read. */
export function steady(value: unknown): unknown {
  // A server may keep a list of words as a set, and show it in another order each time.
  if (Array.isArray(value))
    return value.every((item) => typeof item === 'string') ? value.toSorted() : value.map(steady);
  if (!isObject(value)) return value;
  const restless =
    /^(updated|modified|last|seen|accessed|now|time|timestamp|duration|elapsed|etag|views?|request|trace|size|token|url|expires)$/;
  const kept = Object.entries(value).filter(([key]) => !hasWord(key, restless));
  return Object.fromEntries(kept.map(([key, item]) => [key, steady(item)])) as JsonObject;
}
