import { isObject, type JsonObject } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { mangling } from '../engine/mangling.ts';
import type { Input } from '../resources/inputs.ts';
import { hasWord } from '../resources/names.ts';
import { isEmpty } from './compare.ts';

/** A server may keep a removed thing, as long as it shows it as removed. */
export function isMarkedRemoved(before: JsonObject, after: unknown): boolean {
  return Object.entries(isObject(after) ? after : {}).some(
    ([name, value]) =>
      (hasWord(name, /^(deleted|removed|archived|trashed|active|enabled)$/) &&
        Boolean(value) !== Boolean(before[name])) ||
      (hasWord(name, /^(status|state)$/) &&
        /delet|remov|archiv|cancel|inactive|revok|trash|terminat|disabl/i.test(String(value))),
  );
}

/** Names and tags are often made into slugs, and other numbers into the nearest that the server supports. */
export function isNormalised(name: string, value: unknown, shown: unknown): boolean {
  if (typeof value === 'number' && typeof shown === 'number')
    return (
      Math.abs(value) > 1000 && Number.isInteger(shown) && shown > 0 && shown < value && String(shown).endsWith('0')
    );
  const texts = [shown].flat();
  const isSlug = (text: unknown): boolean => typeof text === 'string' && /^[\p{Ll}\p{Lo}\p{N}._-]+$/u.test(text);
  const isRewritten = mangling(value, shown) === 'text' || Array.isArray(value);
  return (
    hasWord(name, /^(name|slug|tags?|topics?|labels?|key|code)$/) &&
    isRewritten &&
    texts.length > 0 &&
    texts.every(isSlug) &&
    ![value].flat().every(isSlug)
  );
}

/** A place in a row moves when a sibling takes it. */
export const isPlace = (name: string, value: unknown): boolean =>
  typeof value === 'number' && hasWord(name, /^(priority|position|order|rank|index|sequence)$/);

/** A server may put its default in place of an empty value in a create, or of a number that is not positive. */
export function mayGetDefault(input: Input | undefined, value: unknown, method: string): boolean {
  if (typeof value !== 'number') return method === 'POST' && isEmpty(value);
  return value <= 0 && value < (shapeOf(input?.schema).minimum ?? 1);
}
