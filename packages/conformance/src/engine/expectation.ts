import { isObject, type JsonObject } from '../contract/json.ts';
import { broken } from './exchange.ts';
import { type Mangling, mangling } from './mangling.ts';
import { isLost } from './version.ts';

type Mode = 'like' | 'optional' | 'written' | 'instant';

/** An expected value with a way of comparing it. A plain value is compared exactly. */
class Matcher {
  readonly mode: Mode;
  readonly value: unknown;
  readonly subject: string;

  constructor(mode: Mode, value: unknown, subject = '') {
    this.mode = mode;
    this.value = value;
    this.subject = subject;
  }
}

export const isMatcher = (value: unknown): boolean => value instanceof Matcher;

/** An object with at least these fields. Those expected as `undefined` are not compared. */
export const like = (fields: JsonObject): unknown => new Matcher('like', fields);

/** A field that the contract lets a server leave out. Its absence is a warning, or nothing if it would be null. */
export const optional = (value: unknown): unknown => (value === undefined ? value : new Matcher('optional', value));

/** What the caller wrote, named by `subject`. If it comes back mangled, the mangling is the finding. */
export const asWritten = (subject: string, value: unknown): unknown =>
  value === undefined || value === null ? optional(value) : new Matcher('written', value, subject);

/** A time, at any offset and to the second. */
export const instant = (value: unknown): unknown => (value === undefined ? value : new Matcher('instant', value));

/** A time in milliseconds, or NaN for anything else. `Date.parse` alone reads a date into texts such as "item 1". */
export const timeOf = (value: unknown): number =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value) : Number.NaN;

export interface Difference {
  kind: 'different' | 'absent' | Mangling;
  path: (string | number)[];
  /** For a mangling, what was written. For an absence, the field's name. */
  subject: string;
  expected: unknown;
  received: unknown;
}

export function differences(expected: unknown, received: unknown, path: Difference['path'] = []): Difference[] {
  if (received === broken || expected === broken) return [];
  const found = (kind: Difference['kind'], subject = ''): Difference[] => [
    { kind, path, subject, expected: plain(expected), received },
  ];
  const fields = (wanted: JsonObject, actual: JsonObject, keys: string[]): Difference[] => {
    // The fields that this version still has are compared. If there are none, reading one ends the scenario.
    const left = keys.filter((key) => !isLost(actual, key));
    const read = (key: string): unknown => (left.length > 0 ? own(actual, key) : actual[key]);
    return (left.length > 0 ? left : keys).flatMap((key) => differences(own(wanted, key), read(key), [...path, key]));
  };

  if (expected instanceof Matcher) {
    const { mode, value, subject } = expected;
    if (value === broken) return [];
    if (mode === 'optional') {
      if (received !== undefined) return differences(value, received, path);
      return value === null ? [] : found('absent', String(path.findLast((key) => typeof key === 'string') ?? 'body'));
    }
    if (mode === 'instant') {
      // What is no time is NaN, and so is near nothing. It matches only itself.
      return value === received || Math.abs(timeOf(value) - timeOf(received)) <= 1000 ? [] : found('different');
    }
    if (mode === 'written') {
      return differences(value, received).length === 0 ? [] : found(mangling(value, received) ?? 'different', subject);
    }
    return isObject(received) ? fields(value as JsonObject, received, named(value as JsonObject)) : found('different');
  }
  if (Array.isArray(expected)) {
    if (!Array.isArray(received) || received.length !== expected.length) return found('different');
    return expected.flatMap((item, index) => differences(item, received[index], [...path, index]));
  }
  if (isObject(expected)) {
    if (!isObject(received)) return found('different');
    return fields(expected, received, [...new Set([...Object.keys(expected), ...Object.keys(received)])]);
  }
  return expected === received ? [] : found('different');
}

export const matches = (expected: unknown, received: unknown): boolean => differences(expected, received).length === 0;

/** Whether an expectation holds something that the caller wrote. */
export function hasWritten(expected: unknown): boolean {
  if (expected instanceof Matcher) return expected.mode === 'written' || hasWritten(expected.value);
  return typeof expected === 'object' && expected !== null && Object.values(expected).some(hasWritten);
}

/** An expectation as the JSON that it stands for. */
export function plain(expected: unknown): unknown {
  if (expected instanceof Matcher) return plain(expected.value);
  if (Array.isArray(expected)) return expected.map(plain);
  if (!isObject(expected)) return expected;
  return Object.fromEntries(named(expected).map((key) => [key, plain(expected[key])]));
}

/** A received value without the fields that the expectation does not speak of. */
export function relevant(expected: unknown, received: unknown): unknown {
  if (Array.isArray(expected) && Array.isArray(received)) {
    return received.map((item, index) => relevant(expected[index] ?? expected[0], item));
  }
  if (!(expected instanceof Matcher)) return received;
  if (expected.mode !== 'like') return relevant(expected.value, received);
  if (!isObject(received)) return received;
  const wanted = expected.value as JsonObject;
  return Object.fromEntries(named(wanted).map((key) => [key, relevant(wanted[key], own(received, key))]));
}

const own = (object: JsonObject, key: string): unknown =>
  Object.hasOwn(object, key) && !isLost(object, key) ? object[key] : undefined;
const named = (object: JsonObject): string[] => Object.keys(object).filter((key) => object[key] !== undefined);
