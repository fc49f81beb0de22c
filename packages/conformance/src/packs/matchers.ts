import { isObject } from '../contract/json.ts';
import { like, matches, plain, relevant } from '../engine/expectation.ts';
import type { RuleResponse } from './call-types.ts';

/** Each has the meaning that Jest and Vitest give it, on JSON. */
export interface Matchers {
  toEqual(expected: unknown): void;
  /** The same as `toEqual`, since a value from the wire has no identity. */
  toBe(expected: unknown): void;
  /** Objects may have more fields than those expected, at any depth. A field expected as `undefined` may be anything. */
  toMatchObject(expected: object): void;
  /** An equal item of a list, or a part of a text. */
  toContain(expected: unknown): void;
  toHaveLength(expected: number): void;
  toMatch(expected: RegExp): void;
  toBeDefined(): void;
  toBeGreaterThan(expected: number): void;
  toBeLessThan(expected: number): void;
  /** For a call that is not awaited yet. With statuses, the refusal must have one of them. */
  toBeRefused(...statuses: number[]): Promise<RuleResponse>;
}

export type Expect = (received: unknown) => Matchers & { not: Matchers };

/** The outcome of one comparison, with both sides as a finding shows them. */
export interface Comparison {
  holds: boolean;
  expected: unknown;
  received: unknown;
  /** What goes before `expected` in a finding, if that is not the value itself. */
  relation?: string;
}

const partial = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(partial);
  return isObject(value) ? like(mapValues(value, partial)) : value;
};

function equality(received: unknown, expected: unknown): Comparison {
  return { holds: matches(expected, received), expected: plain(expected), received: relevant(expected, received) };
}

function relation(name: string, test: (received: unknown, expected: never) => boolean) {
  return (received: unknown, expected: unknown): Comparison => ({
    holds: test(received, expected as never),
    expected,
    received,
    relation: name,
  });
}

export const comparisons = {
  toEqual: equality,
  toBe: equality,
  toMatchObject: (received, expected) => equality(received, partial(expected)),
  toContain: relation('something that contains', (received, expected) =>
    typeof received === 'string'
      ? typeof expected === 'string' && received.includes(expected)
      : Array.isArray(received) && received.some((item) => matches(expected, item)),
  ),
  toHaveLength: relation(
    'a length of',
    (received, expected) => (typeof received === 'string' || Array.isArray(received)) && received.length === expected,
  ),
  toMatch: relation('a text that matches', (received, expected) =>
    typeof received === 'string' ? received.search(expected) >= 0 : false,
  ),
  toBeDefined: relation('a value', (received) => received !== undefined),
  toBeGreaterThan: relation('more than', (received, expected) => typeof received === 'number' && received > expected),
  toBeLessThan: relation('less than', (received, expected) => typeof received === 'number' && received < expected),
} satisfies Record<Exclude<keyof Matchers, 'toBeRefused'>, (received: unknown, expected: unknown) => Comparison>;

/** A value as JSON would hold it. As they are, any two dates, sets or maps would compare as equal. */
export function comparable(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Map) return comparable(Object.fromEntries(value));
  if (value instanceof Set) return [...value].map(comparable).sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1));
  if (value instanceof RegExp) return value;
  if (value instanceof URL || typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return value.map(comparable);
  return isObject(value) ? mapValues(value, comparable) : value;
}

export function textOf(value: unknown): string {
  return value instanceof RegExp ? String(value) : (JSON.stringify(value) ?? 'nothing');
}

function mapValues(object: object, change: (value: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
