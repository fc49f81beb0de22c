import type { JsonObject } from '../contract/json.ts';
import { type Dice, pickSeveral } from './dice.ts';
import { awkwardFractions, awkwardIntegers } from './numbers.ts';
import { endings, keys, lookalikes, openings, pieces } from './pieces.ts';

// Chance meets every hazard only after many requests. Dealt out like cards, a few values hold them all.

/** The first of each row, then the second of each, so that any stretch has some of every row. */
function interleaved<T>(rows: T[][]): T[] {
  const longest = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: longest }, (_, at) => rows.flatMap((row) => row.slice(at, at + 1))).flat();
}

const nthOf = <T>(items: T[], nth: number): T => items[nth % items.length] as T;

export const everyLookalike = interleaved(lookalikes);

export const breaksLine = (text: string): boolean => /[\n\r\u0085\u2028\u2029]/.test(text);

/** The `nth` of the texts of at most `max` characters that together have every piece. One of 1,500 has them all. */
export function textHand(dice: Dice, nth: number, max: number, oneLine = false): string {
  const edges = max < 40 ? [] : [nthOf(['Hello', ...openings], nth), nthOf(['Thanks', ...endings], nth)];
  const room = max < 40 ? max : max - 20;
  const hands: string[][] = [[]];
  for (const piece of interleaved(Object.values(pieces))) {
    if (piece.length > room || (oneLine && breaksLine(piece))) continue;
    if ([...(hands.at(-1) ?? []), piece].join(' ').length > room) hands.push([]);
    hands.at(-1)?.push(piece);
  }
  const hand = nthOf(hands, nth);
  return [...edges.slice(0, 1), ...pickSeveral(dice, hand, hand.length), ...edges.slice(1)].join(' ');
}

const halfOf = <T>(items: T[], nth: number): T[] => items.filter((_, at) => at % 2 === nth % 2);

/** Gives each value one of half of the odd keys. The plain key tells a lost write from a lost key. */
function keyed<T>(dice: Dice, nth: number, values: T[]): Record<string, T | string> {
  const names = halfOf(keys, nth).flat();
  const entries = pickSeveral(dice, names, names.length).map((name, at) => [name, values[at] ?? `value ${at}`]);
  return Object.fromEntries([['a', `hand ${nth}`], ...entries]);
}

const texts = (dice: Dice, nth: number, count: number): string[] =>
  Array.from({ length: count }, (_, at) => textHand(dice, nth * count + at, 200));

/** A map of under 2 KB. Any two in a row have every odd key, and every text that is often damaged. */
export function stringMapHand(dice: Dice, nth: number): Record<string, string> {
  return keyed(dice, nth, [...texts(dice, nth, 4), ...halfOf(everyLookalike, nth)]);
}

/** The same with fewer texts, and every kind of JSON value too: numbers, empty and falsy ones, deep ones, and lists that invite tidying. */
export function jsonMapHand(dice: Dice, nth: number): JsonObject {
  const numbers = halfOf([...new Set(awkwardIntegers), ...awkwardFractions], nth);
  return keyed<unknown>(dice, nth, [
    ...texts(dice, nth, 1),
    ...[0, false, null, {}, [], true, ['only'], nthOf(awkwardFractions.toReversed(), nth + 1), 2 ** 53 - 1],
    { camelCase: { snake_case: [1, 'two', null, { DeepKey: true }], 'dotted.key': -1.5, none: null, no: false } },
    { a: { b: { c: { d: { e: { f: { g: { h: { i: { j: { k: ['deep'] } } } } } } } } } } },
    [[3, 1, 1, 2], [], [[{}]], ['b', 'a', 'b'], [null, 0, false], { 0: 'a', 1: 'b' }],
    numbers,
    halfOf(everyLookalike, nth),
    ...halfOf(everyLookalike, nth + 1),
  ]);
}
