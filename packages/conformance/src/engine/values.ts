import type { Arbitrary } from 'fast-check';
import type { Schema } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import { contextFree } from '../values/arbitrary.ts';
import { chance, type Dice, pick } from '../values/dice.ts';
import { draw } from '../values/draw.ts';
import { breaksLine, everyLookalike, jsonMapHand, stringMapHand, textHand } from '../values/hands.ts';
import { drawKeys, drawText } from '../values/hazardous-text.ts';
import { smallerValues } from '../values/smaller.ts';
import { fits } from '../values/verdict.ts';

export { extremeKeys } from '../values/pieces.ts';

// Refusing one of these values is an error. So where a vendor states no bound, they stay within what is ordinary: a
// label fits the commonest column beside a mark, and a message or a map is a page at most.

function drawn<T>(schema: Schema, from: (dice: Dice) => T): Arbitrary<T> {
  return contextFree({
    draw: from,
    accepts: (value) => fits(schema, value),
    smaller: (value) => smallerValues(schema, '', value) as Iterable<T>,
  });
}

const anyText: Schema = { type: 'string' };
const anyStringMap: Schema = { type: 'object', additionalProperties: anyText };
const anyMap: Schema = { type: 'object' };
const page = 1500;
const label = 200;

/** The values of `of`, from the first on, each time that it is called. */
function dealer<T>(of: (nth: number) => Arbitrary<T>): () => Arbitrary<T> {
  let nth = 0;
  return () => of(nth++);
}

export const textUpTo = (max: number): Arbitrary<string> => drawn(anyText, (dice) => drawText(dice, { min: 1, max }));

export const text = textUpTo(page);

/** A text of one line, for a name, a title or a subject. */
export const line = (max = label): Arbitrary<string> =>
  drawn(anyText, (dice) => [...drawText(dice, { min: 1, max })].map((one) => (breaksLine(one) ? '-' : one)).join(''));

/** Every piece of text that is often damaged, in one message. */
export const denseText = drawn(anyText, (dice) => textHand(dice, 0, page));

/** Deals lines. A handful of them have every piece. */
export const dealLines = (max = label): (() => Arbitrary<string>) =>
  dealer((nth) => drawn(anyText, (dice) => textHand(dice, nth, max, true)));

/** Deals messages: one with many hazards, then two that look like something else as a whole. */
export const dealTexts = (): (() => Arbitrary<string>) =>
  dealer((nth) => {
    const lookalike = everyLookalike[(nth - Math.ceil(nth / 3)) % everyLookalike.length] as string;
    return drawn(anyText, (dice) => (nth % 3 === 0 ? textHand(dice, nth / 3, label) : lookalike));
  });

/** How many messages it takes to deal every one that looks like something else. */
export const wholeDeal = Math.ceil(everyLookalike.length * 1.5);

/** Each deals maps, any two of which in a row have every odd key and value. */
export const dealStringMaps = (): (() => Arbitrary<Record<string, string>>) =>
  dealer((nth) => drawn(anyStringMap, (dice) => stringMapHand(dice, nth)));
export const dealJsonMaps = (): (() => Arbitrary<JsonObject>) =>
  dealer((nth) => drawn(anyMap, (dice) => jsonMapHand(dice, nth)));

/** Keys come from a few, more often than not, so that one write meets the keys of another. */
export const stringMap: Arbitrary<Record<string, string>> = drawn(anyStringMap, (dice) => {
  const plain = ['a', 'b', 'c'].filter(() => chance(dice, 0.45)).map((key) => [key, pick(dice, ['x', 'y'])]);
  const odd = drawKeys(dice, pick(dice, [0, 0, 1, 3])).map((key) => [key, drawText(dice, { min: 1, max: label })]);
  return Object.fromEntries([...plain, ...odd]);
});

export const jsonMap: Arbitrary<JsonObject> = drawn(anyMap, (dice) => {
  const value = draw(anyMap, '', { dice, extreme: false, depth: 0, budget: { left: 20 } }) as JsonObject;
  const entries = Object.entries(value);
  while (Buffer.byteLength(JSON.stringify(entries)) > page) entries.pop();
  return Object.fromEntries([...entries, ...(chance(dice, 0.5) ? [['a', { [pick(dice, ['b', 'c'])]: 1 }]] : [])]);
});

/** Short labels, some of which differ only in case or punctuation. A comma is left to the probes of extreme values. */
export const labels: Arbitrary<string[]> = drawn({ type: 'array', items: anyText, uniqueItems: true }, (dice) =>
  drawKeys(dice, dice.nextInt(0, 8)).filter((key) => key.length <= 40 && !/[,#]/.test(key)),
);

/** A text with a mark after its first word, so that how it starts and ends still reaches the server. */
export const withMark = (mark: string, given: string | undefined): string =>
  given === undefined ? mark : given.split(' ').toSpliced(1, 0, mark).join(' ');

/** Valid values that a server may refuse, with a warning. If it accepts one, it has to keep it. */
export const extremeTexts = {
  empty: '',
  long: `${'All work and no play makes a long message. '.repeat(1700)}The end.`,
  'control-characters': 'before\u0000\u0001\u001b\u007fafter',
};

/** Arguments for a command, where `required` keys are always there and the others only sometimes. */
export function args<T extends object, K extends keyof T = never>(
  fields: { [Key in keyof T]: Arbitrary<T[Key]> },
  ...required: K[]
): Arbitrary<Pick<T, K> & Partial<T>> {
  const arbitraries = fields as Record<string, Arbitrary<unknown>>;
  const isOptional = (key: string): boolean => key in arbitraries && !required.includes(key as K);
  const without = (given: JsonObject, keys: string[]): JsonObject =>
    Object.fromEntries(Object.entries(given).filter(([key]) => !keys.includes(key)));
  return contextFree<JsonObject>({
    draw: (random) =>
      Object.fromEntries(
        Object.entries(arbitraries)
          .filter(([key]) => !isOptional(key) || chance(random, 0.6))
          .map(([key, arbitrary]) => [key, arbitrary.generate(random, undefined).value]),
      ),
    accepts: isObject,
    *smaller(given) {
      const optional = Object.keys(given).filter(isOptional);
      for (const keys of [optional, ...optional.map((key) => [key])]) yield without(given, keys);
      for (const [key, value] of Object.entries(given)) {
        const arbitrary = arbitraries[key];
        if (!arbitrary?.canShrinkWithoutContext(value)) continue;
        for (const smaller of arbitrary.shrink(value, undefined)) yield { ...given, [key]: smaller.value };
      }
    },
  }) as Arbitrary<Pick<T, K> & Partial<T>>;
}
