import { isDeepStrictEqual } from 'node:util';
import { isObject, valueAt } from '../contract/json.ts';
import { wrongId } from '../engine/exchange.ts';
import { tolerated, wire } from '../engine/shared-rules.ts';
import { harmOf, type Violation } from '../engine/violation.ts';
import { everyLookalike } from '../values/hands.ts';

/** How many violations of each symptom are compared. */
const sampled = 12;

/** Faults of the wire show beside any other, and explain none. */
const standApart = [...Object.values(wire), ...Object.values(tolerated)];

/**
 * Whether two symptoms show one fault. It takes evidence that ties them together: that two rules fail on one operation,
 * or in one scenario, is none.
 */
export function isEcho(some: Violation[], others: Violation[]): boolean {
  const [a, b] = [some, others].map((all) =>
    all.filter(({ rule }) => !standApart.includes(rule)).slice(0, sampled),
  ) as [Violation[], Violation[]];
  if (a.length === 0 || b.length === 0) return false;
  const paired = a.some((one) =>
    b.some(
      (other) =>
        isSameLookup(one, other) ||
        isSameDamage(one, other) ||
        isSameAlteration(one, other) ||
        [one, other].every(isPassedOnReordered),
    ),
  );
  return paired || followsFrom(a, b) || followsFrom(b, a) || failsFurtherOn(a, b) || failsFurtherOn(b, a);
}

/** An operation that does not look an id up accepts one that is unknown, deleted or someone else's alike. */
function isSameLookup(a: Violation, b: Violation): boolean {
  const tookWrongId = (one: Violation): boolean =>
    one.answer?.ok === true &&
    one.answer.operation.id === one.operation &&
    (harmOf(one) === 'leak' || wrongId.test(one.answer.call.about ?? ''));
  const [here, there] = [a, b].map(({ answer }) => answer?.call.location);
  return a.operation === b.operation && tookWrongId(a) && tookWrongId(b) && (!here || !there || here === there);
}

/** The same wrong content, or the same write damaged in the same way. */
function isSameDamage(a: Violation, b: Violation): boolean {
  if (!isAboutContent(a) || !isAboutContent(b)) return false;
  const sameWrite = a.operation === b.operation;
  const sameRead = a.answer?.operation === b.answer?.operation;
  if (sameWrite && sameRead && a.expected !== undefined && damageOf(a) !== undefined && damageOf(a) === damageOf(b))
    return true;
  const alike = (key: 'expected' | 'received'): boolean => unmarked(a[key]) === unmarked(b[key]);
  // Without an expectation, what was received is only context, unless it is nothing at all.
  if (a.expected === undefined || b.expected === undefined)
    return sameWrite && sameRead && unmarked(a.received) === '[]' && alike('received');
  return (sameWrite || sameRead) && alike('expected') && alike('received');
}

/** What a server passes on, as to its model, is in no answer. One piece of code sends it, whichever operation it is for. */
function isPassedOnReordered(one: Violation): boolean {
  const { answer, received } = one;
  if (!answer || answer.operation.method === 'GET' || damageOf(one) !== 'reordered') return false;
  const answered = leavesOf(answer.body);
  return leavesOf(received).some((leaf) => typeof leaf === 'string' && !answered.includes(leaf));
}

/** The same awkward value became the same other one, wherever it was written. */
function isSameAlteration(a: Violation, b: Violation): boolean {
  const known = new Set(alterations(a.expected, a.received));
  return known.size > 0 && alterations(b.expected, b.received).some((one) => known.has(one));
}

function alterations(expected: unknown, received: unknown): string[] {
  if (expected === undefined || received === undefined || isDeepStrictEqual(expected, received)) return [];
  const areLists = Array.isArray(expected) && Array.isArray(received);
  if (areLists && expected.length !== received.length) return [];
  if (areLists || (isObject(expected) && isObject(received))) {
    return Object.entries(expected).flatMap(([key, value]) => alterations(value, valueAt(received, [key])));
  }
  const isAwkward =
    typeof expected === 'number'
      ? !Number.isInteger(expected) || Math.abs(expected) > 2 ** 24
      : typeof expected === 'string'
        ? everyLookalike.includes(expected)
        : typeof expected === 'object' && expected !== null && received !== null;
  return isAwkward ? [JSON.stringify([expected, received])] : [];
}

/** Numbers and flags are alike by chance, and a refusal's verdict is the same for any fault. */
const isAboutContent = ({ received, isRefusal }: Violation): boolean =>
  !isRefusal &&
  received !== undefined &&
  (Array.isArray(received) || leavesOf(received).some((leaf) => typeof leaf === 'string'));

function damageOf({ expected, received }: Violation): string | undefined {
  const [before, after] = [expected, received].map((value) => leavesOf(value).map(String).sort()) as [
    string[],
    string[],
  ];
  if (Array.isArray(expected) && Array.isArray(received)) {
    if (received.length !== expected.length) return received.length > expected.length ? 'added' : 'lost';
    if (isDeepStrictEqual(before, after)) return 'reordered';
  }
  const folded = (texts: string[]): string[] => texts.map((text) => text.toLowerCase()).sort();
  return !isDeepStrictEqual(before, after) && isDeepStrictEqual(folded(before), folded(after))
    ? 'letter case'
    : undefined;
}

/** Each of the later ones reads back a write whose answer was wrong already, and in that same value. */
function followsFrom(earlier: Violation[], later: Violation[]): boolean {
  return later.every((echo) =>
    earlier.some((source) => {
      const { answer, operation, received } = source;
      if (!answer || answer === echo.answer || operation !== echo.operation || !echo.exchanges.includes(answer))
        return false;
      const field = source.path?.at(-1);
      const sameField = typeof field === 'string' && field === echo.path?.at(-1);
      return sameField || (received !== undefined && isDeepStrictEqual(leavesOf(received), leavesOf(echo.expected)));
    }),
  );
}

/** What most operations wrongly accept, another refuses for some later reason, and so with another status. */
function failsFurtherOn(accepted: Violation[], refused: Violation[]): boolean {
  const operations = new Set(accepted.map(({ operation }) => operation));
  return (
    operations.size >= 3 &&
    accepted.every(({ answer, rule }) => answer?.ok && rule === refused[0]?.rule && !rule.byInput) &&
    refused.every(({ harm, operation }) => harm === 'status' && !operations.has(operation))
  );
}

function leavesOf(value: unknown): unknown[] {
  return Array.isArray(value) || isObject(value) ? Object.values(value).flatMap(leavesOf) : [value];
}

const unmarked = (value: unknown): string | undefined => JSON.stringify(value)?.replace(/turnwise-\w+-\w+/g, '');
