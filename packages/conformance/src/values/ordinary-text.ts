import { type Alternative, numberIn } from './alternatives.ts';
import { diceFor } from './dice.ts';
import { namesNobody } from './harmless.ts';
import { textMatching } from './pattern.ts';
import { idKind, kindOf } from './text-kinds.ts';
import { fits } from './verdict.ts';

/** No text is made longer than this, whatever a schema allows or asks for. */
export const longestText = 100_000;

/** An id that is shorter could be somebody's. */
export const shortestId = 8;

export const lengthOf = (text: string): number => [...text].length;

/** Plain texts for a field, with the document's own `examples` in their place among them. Not all are valid. */
export function ordinaryTexts(text: Alternative, name: string, mark: string, examples: unknown[]): unknown[] {
  const kind = kindOf(text, name);
  const word = mark.toLowerCase().replace(/[^a-z\d]+/g, '-') || 'turnwise';
  const known = kind?.ordinary(word) ?? [];
  if (kind?.points) return [...known, ...known.map((one) => lengthened(one, numberIn(text, 'minLength', 0)))];

  const min = Math.min(numberIn(text, 'minLength', 0), longestText);
  const max = numberIn(text, 'maxLength', Infinity);
  // The end of a mark is what differs from one to the next.
  const cut = (one: string): string => (one.length > max ? one.slice(one.length - max).replace(/^[\d_-]/, 't') : one);
  const bare = word.replaceAll('-', '');
  const spellings = [mark, word.replaceAll('-', '_'), bare];
  if (text.pattern)
    spellings.push(
      bare.toUpperCase(),
      bare.replace(/\d/g, (digit) => 'ghijklmnop'.charAt(Number(digit))),
    );
  const marks = (mark.length > max ? spellings.toReversed() : spellings).map((one) => cut(one).padEnd(min, 'x'));
  const length = Math.min(Math.max(min, kind === idKind ? 24 : 14), max);
  const patterned = [...known, ...marks].some((one) => fits(text, one)) ? [] : fromPattern(text, mark, length);
  if (kind === idKind) {
    const ids = [...known, ...known.map((one) => one.slice(0, max).padEnd(min, '0')), ...marks, ...patterned];
    return [...ids.filter((one) => one.length >= shortestId), ...known];
  }
  return kind
    ? [...known.slice(0, 1), ...examples, ...known, ...patterned, ...marks]
    : [...marks, ...patterned, ...examples];
}

/** Valid texts from a field's pattern, of about this length. */
export function fromPattern(text: Alternative, seed: string, length: number): string[] {
  const { pattern } = text;
  if (typeof pattern !== 'string') return [];
  const dice = diceFor(seed);
  const found: string[] = [];
  for (let attempt = 0; attempt < (length > 1000 ? 6 : 40) && found.length < 3; attempt++) {
    const made = textMatching(pattern, dice, length, attempt < 4);
    const valid = [made.padEnd(length, 'x'), made].find((one) => fits(text, one) && namesNobody(one));
    if (valid !== undefined) found.push(valid);
  }
  return found.sort((a, b) => Math.abs(lengthOf(a) - length) - Math.abs(lengthOf(b) - length));
}

/** An address made longer where that does not change whom it names. */
export function lengthened(address: string, length: number): string {
  const padding = 'x'.repeat(Math.max(0, Math.min(length, longestText) - address.length));
  if (address.includes('://')) return (padding && `${address}/${padding.slice(1)}`.slice(0, length)) || address;
  return /(invalid|example\.com)$/.test(address) ? padding + address : address + padding;
}
