import { createHash } from 'node:crypto';

/** A source of whole numbers, both bounds included. fast-check's `Random` is one. */
export interface Dice {
  nextInt(min: number, max: number): number;
}

/** Dice that always fall the same way for the same text. */
export function diceFor(seed: string): Dice {
  let bytes = Buffer.from(seed);
  let at = bytes.length;
  return {
    nextInt(min, max) {
      if (at >= bytes.length) [bytes, at] = [createHash('sha256').update(bytes).digest(), 0];
      at += 4;
      return min + (bytes.readUInt32BE(at - 4) % (max - min + 1));
    },
  };
}

export const chance = (dice: Dice, probability: number): boolean => dice.nextInt(0, 999) < probability * 1000;

export const pick = <T>(dice: Dice, items: readonly T[]): T => items[dice.nextInt(0, items.length - 1)] as T;

/** Up to `count` of the items, each at most once, in a random order. */
export function pickSeveral<T>(dice: Dice, items: readonly T[], count: number): T[] {
  const left = [...items];
  return items.slice(0, count).flatMap(() => left.splice(dice.nextInt(0, left.length - 1), 1));
}
