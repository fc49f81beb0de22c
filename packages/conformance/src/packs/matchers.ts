import { isObject } from '../contract/json.ts';
import { isMatcher, like, matches } from '../engine/expectation.ts';
import { withGuardsOf } from '../engine/version.ts';
import type { PendingCall, RuleResponse } from './call-types.ts';
import type { Note } from './findings.ts';

/** Each has the meaning that Jest and Vitest give it, on JSON. */
export interface Matchers<Result = void> {
  toEqual(expected: unknown): Result;
  /** The same as `toEqual`, since a value from the wire has no identity. */
  toBe(expected: unknown): Result;
  /** Objects may have more fields than those expected, at any depth. A field expected as `undefined` may be anything. */
  toMatchObject(expected: object): Result;
  /** An equal item of a list, or a part of a text. */
  toContain(expected: unknown): Result;
  toHaveLength(expected: number): Result;
  toMatch(expected: RegExp): Result;
  toBeDefined(): Result;
  toBeGreaterThan(expected: number): Result;
  toBeLessThan(expected: number): Result;
}

/** For a call that is not awaited yet, or for its response. A note's text says what was sent, as in `a deleted chat`. */
export interface AnswerMatchers<Result> {
  /** With statuses, the refusal must have one of them. A soft one gives whether it was refused, with whatever status. */
  toBeRefused(...statuses: number[]): Result;
  toBeAccepted(): Result;
}

type Expectation<Received, Soft> = (0 extends 1 & Received
  ? AnswerMatchers<Promise<Soft extends true ? boolean : RuleResponse>>
  : Received extends PendingCall<infer Body>
    ? AnswerMatchers<Promise<Soft extends true ? boolean : RuleResponse<Body>>>
    : unknown) &
  ([Received] extends [Pick<RuleResponse, 'summary'>]
    ? AnswerMatchers<Soft extends true ? boolean : Received>
    : unknown) &
  Matchers<Soft extends true ? boolean : void> & { not: Matchers<Soft extends true ? boolean : void> };

export interface Expect {
  <Received>(received: Received, ...notes: Note[]): Expectation<Received, false>;
  /** Its failure does not end the check. Its matchers give whether it held. */
  soft<Received>(received: Received, ...notes: Note[]): Expectation<Received, true>;
}

const partial = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(partial);
  return isObject(value) && !isMatcher(value) ? like(mapValues(value, partial)) : value;
};

/** By matcher, the expectation that its argument stands for. */
export const equalities = {
  toEqual: (expected) => expected,
  toBe: (expected) => expected,
  toMatchObject: partial,
} satisfies Partial<Record<keyof Matchers, (expected: unknown) => unknown>>;

/** The other matchers, each with what goes before its argument in a finding. */
export const relations: Record<
  Exclude<keyof Matchers, keyof typeof equalities>,
  [string, (received: unknown, expected: never) => boolean]
> = {
  toContain: [
    'something that contains',
    (received, expected) =>
      typeof received === 'string'
        ? typeof expected === 'string' && received.includes(expected)
        : Array.isArray(received) && received.some((item) => matches(expected, item)),
  ],
  toHaveLength: [
    'a length of',
    (received, expected) => (typeof received === 'string' || Array.isArray(received)) && received.length === expected,
  ],
  toMatch: [
    'a text that matches',
    (received, expected) => typeof received === 'string' && received.search(expected) >= 0,
  ],
  toBeDefined: ['a value', (received) => received !== undefined],
  toBeGreaterThan: ['more than', (received, expected) => typeof received === 'number' && received > expected],
  toBeLessThan: ['less than', (received, expected) => typeof received === 'number' && received < expected],
};

/** A value as JSON would hold it. As they are, any two dates, sets or maps would compare as equal. */
export function comparable(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Map) return comparable(Object.fromEntries(value));
  if (value instanceof Set) return [...value].map(comparable).sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1));
  if (value instanceof RegExp || isMatcher(value)) return value;
  if (value instanceof URL || typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return value.map(comparable);
  if (!isObject(value)) return value;
  return withGuardsOf(value, mapValues(value, comparable));
}

export function textOf(value: unknown): string {
  return value instanceof RegExp ? String(value) : (JSON.stringify(value) ?? 'nothing');
}

function mapValues(object: object, change: (value: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
