import { isObject, type JsonObject } from '../contract/json.ts';
import { isIdLike } from './harmless.ts';
import { isMap, keysOf, propertiesOf, propertyOf } from './members.ts';
import { mostItems, ordinaryValues } from './ordinary.ts';
import { fromPattern, lengthened, lengthOf, longestText, shortestId } from './ordinary-text.ts';
import { caseMark, type Place } from './places.ts';
import { kindOf } from './text-kinds.ts';
import { fits } from './verdict.ts';

/** A value for a field with exactly so many characters, items or properties, and valid in every other way. */
export function sized(place: Place, size: number, wide = false): unknown {
  if (size < 0 || !Number.isInteger(size)) return undefined;
  if (typeof place.value === 'string') return size > longestText ? undefined : text(place, place.value, size, wide);
  if (size > mostItems) return undefined;
  if (Array.isArray(place.value)) return items(place, place.value, size);
  return isObject(place.value) ? entries(place, place.value, size) : undefined;
}

function text({ shape, name }: Place, value: string, length: number, wide: boolean): string | undefined {
  const { minLength: _min, maxLength: _max, ...unbounded } = shape;
  const kind = kindOf(shape, name);
  if (isIdLike(name) && length < shortestId) return undefined;
  const isRight = (one: string): boolean => lengthOf(one) === length && fits(unbounded, one);
  if (kind?.points)
    return kind
      .ordinary(caseMark)
      .map((one) => lengthened(one, length))
      .find(isRight);
  // The end of the value is kept, since that is what makes a mark unique.
  const kept = length === 0 ? [] : [...value].slice(-length);
  const padded = (pad: string): string => kept.join('') + pad.repeat(length - kept.length);
  // Two UTF-16 units and four bytes each, to catch a limit that counts either.
  const pads = [...(wide && !kind ? ['𝒳'] : []), 'a', '0', 'A'];
  return pads.map(padded).find(isRight) ?? fromPattern(unbounded, caseMark, length).find(isRight);
}

function items({ shape, name }: Place, value: unknown[], count: number): unknown[] | undefined {
  if (count <= value.length) return value.slice(0, count);
  const [made] = ordinaryValues({ ...shape, minItems: count, maxItems: count }, name, caseMark);
  if (!Array.isArray(made) || made.length !== count) return undefined;
  // The given items may name things that exist, which made ones do not.
  return value.length > 0 && !shape.uniqueItems && !shape.prefixItems
    ? made.map((_, at) => value[at % value.length])
    : made;
}

function entries({ shape }: Place, value: JsonObject, count: number): JsonObject | undefined {
  const properties = propertiesOf(shape);
  const required = properties.filter((one) => one.required).map(({ name }) => name);
  const keys = new Set([...required, ...Object.keys(value), ...properties.map(({ name }) => name)]);
  for (let nth = 0; isMap(shape) && keys.size < count && nth < count * 2; nth++) {
    keys.add(String(ordinaryValues(keysOf(shape), '', `key${nth}`)[0]));
  }
  if (keys.size < count || required.length > count) return undefined;
  const valueFor = (key: string): unknown =>
    Object.hasOwn(value, key) ? value[key] : ordinaryValues(propertyOf(shape, key), key, caseMark)[0];
  return Object.fromEntries([...keys].slice(0, count).map((key) => [key, valueFor(key)]));
}
